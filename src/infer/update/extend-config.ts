// Adds members to the source text of a config by inserting whole lines, so that no line of the user's changes.
import { isRecord } from '../../util/is-record.js'
import { importLine, isNested, memberLines } from '../config.js'

/** Comments, strings, templates, regular expressions where an operand can start, words, and single characters. */
const TOKEN =
  /\/\/.*|\/\*[\s\S]*?\*\/|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`(?:\\.|[^`\\])*`|(?<=[(,=:!&|?>]\s*)\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n])+\/|[\w$]+|\S/g

interface Literal {
  /** The offset after the opening brace. */
  readonly start: number
  /** The members whose values are object literals. */
  readonly members: Map<string, Literal>
}

/**
 * `loaded` is what the source evaluates to. Returns undefined where an object that needs a member is not a literal that
 * opens at the end of a line.
 */
export function extendConfig(
  source: string,
  loaded: object,
  members: object,
  imports: Iterable<string>,
): string | undefined {
  if (Object.keys(members).length === 0) return source
  const root = configLiteral(source)
  const insertions = new Map<number, string[]>()

  function insert(literal: Literal | undefined, present: unknown, wanted: object): boolean {
    if (!literal || !isRecord(present)) return false
    const entries = Object.entries(wanted)
    const missing = entries.filter(([key]) => !Object.hasOwn(present, key))
    if (missing.length > 0) {
      const rest = /^[ \t]*(?:\/\/.*)?\r?\n([ \t]*)(\}?)/.exec(source.slice(literal.start))
      if (!rest) return false
      const [matched, indent = '', closing = ''] = rest
      const offset = literal.start + matched.length - indent.length - closing.length
      insertions.set(offset, memberLines(Object.fromEntries(missing), indent + (closing && '  ')))
    }
    return entries.every(
      ([key, value]) =>
        !Object.hasOwn(present, key) || !isNested(value) || insert(literal.members.get(key), present[key], value),
    )
  }
  if (!insert(root, loaded, members)) return undefined

  const imported = [...source.matchAll(/^import\s*\{([^}]*)\}/gm)].flatMap(
    ([, names]) => names!.match(/[\w$]+(?=\s*(,|$))/g) ?? [],
  )
  const lacking = [...imports].filter((name) => !imported.includes(name))
  if (lacking.length > 0) insertions.set(Math.max(0, source.search(/^import\b/m)), [importLine(lacking)])
  const newline = source.includes('\r\n') ? '\r\n' : '\n'
  return [...insertions]
    .sort(([a], [b]) => b - a)
    .reduce(
      (text, [offset, lines]) => text.slice(0, offset) + lines.join(newline) + newline + text.slice(offset),
      source,
    )
}

/** The argument of `defineConfig`, or the default export. Undefined if its brackets do not balance. */
function configLiteral(source: string): Literal | undefined {
  const tokens = [...source.matchAll(TOKEN)].filter(([text]) => !/^\/[/*]/.test(text))
  const textAt = (i: number) => tokens[i]?.[0] ?? ''
  const first = tokens.findIndex(
    ([text], i) => text === '{' && ['defineConfig (', 'export default'].includes(`${textAt(i - 2)} ${textAt(i - 1)}`),
  )
  if (first < 0) return undefined
  const open: Literal[] = []
  for (let i = first; i < tokens.length; i++) {
    if (/^[{[(]$/.test(textAt(i))) {
      const literal = { start: tokens[i]!.index + 1, members: new Map() }
      const isMember = textAt(i) === '{' && textAt(i - 1) === ':' && /^[{,]$/.test(textAt(i - 3))
      if (isMember) open.at(-1)?.members.set(textAt(i - 2).replace(/^['"]|['"]$/g, ''), literal)
      open.push(literal)
    } else if (/^[}\])]$/.test(textAt(i))) {
      const closed = open.pop()
      if (open.length === 0) return closed
    }
  }
  return undefined
}
