// Edits JSON as text. What is not edited stays as it was, byte for byte: its order, and numbers of any length.

const TOKEN = /\s*("(?:[^"\\]+|\\.)*"|[[\]{},:]|[^\s"[\]{},:]+)/sy

interface Part {
  /** Of an object's member. */
  readonly key?: string
  readonly start: number
  readonly end: number
}

/** The members or items of a valid object or array. */
function partsOf(json: string): Part[] {
  const parts: Part[] = []
  let depth = 0
  let key: string | undefined
  let start = -1
  let end = 0
  TOKEN.lastIndex = 0
  for (let match = TOKEN.exec(json); match; match = TOKEN.exec(json)) {
    const token = match[1]!
    const closes = token === ']' || token === '}'
    if (depth === 1 && (token === ',' || closes)) {
      if (start >= 0) parts.push({ key, start, end })
      start = -1
    } else if (depth === 1 && token === ':') {
      key = JSON.parse(json.slice(start, end))
      start = -1
    } else if (depth >= 1) {
      if (start < 0) start = TOKEN.lastIndex - token.length
      end = TOKEN.lastIndex
    }
    depth += token === '[' || token === '{' ? 1 : closes ? -1 : 0
  }
  return parts
}

/** Thrown where an edit would destroy a value of another kind. */
export class WrongKind extends Error {}

function isAbsent(json: string | undefined): json is undefined {
  return json === undefined || json.trim() === 'null'
}

export function itemsOf(json: string | undefined): string[] {
  if (isAbsent(json)) return []
  if (!json.trimStart().startsWith('[')) throw new WrongKind('an array')
  return partsOf(json).map(({ start, end }) => json.slice(start, end))
}

export function readAt(json: string | undefined, path: readonly string[]): string | undefined {
  return path.reduce((at: string | undefined, key) => {
    const part = at?.trimStart().startsWith('{') ? partsOf(at).findLast((member) => member.key === key) : undefined
    return part && at!.slice(part.start, part.end)
  }, json)
}

/** Replaces the value at a path, and creates the objects on the way to it. */
export function editAt(
  json: string | undefined,
  path: readonly string[],
  edit: (old: string | undefined) => string,
): string {
  const [key, ...rest] = path
  if (key === undefined) return edit(json)
  // PHP writes an empty object as an empty array.
  const object = isAbsent(json) || /^\s*\[\s*\]\s*$/.test(json) ? '{}' : json
  if (!object.trimStart().startsWith('{')) throw new WrongKind('an object')
  const parts = partsOf(object)
  const part = parts.findLast((member) => member.key === key)
  if (part)
    return object.slice(0, part.start) + editAt(object.slice(part.start, part.end), rest, edit) + object.slice(part.end)
  const at = parts.at(-1)?.end ?? object.indexOf('{') + 1
  return `${object.slice(0, at)}${parts.length > 0 ? ',' : ''}${JSON.stringify(key)}:${editAt(undefined, rest, edit)}${object.slice(at)}`
}
