// The keys that a row's values name, read as SQL would read them.
import type { Column } from '../../catalog.js'
import type { Value } from '../../model/model.js'
import { partsOf, type Reference } from '../../model/relations/references.js'
import type { Assignments } from '../../sql/writes.js'
import { itemsOf, readAt } from '../relations/json-text.js'

/** A column's encoded value in a row. Undefined where a default will decide. */
export type ColumnReader = (column: Column) => string | null | undefined
export type Key = (string | undefined)[]

/** The assigned values, and where there is none, those of `rest`. */
export function over(assignments: Assignments, rest: ColumnReader): ColumnReader {
  return (column) => {
    const encoded = assignments.get(column)?.encoded
    return encoded === undefined
      ? rest(column)
      : Array.isArray(encoded)
        ? JSON.stringify(encoded)
        : (encoded as string | null)
  }
}

export function columnsOf(reference: Reference): Column[] {
  return [...new Set(partsOf(reference).flatMap((part) => ('column' in part ? part.column : [])))]
}

/** The keys that a row names. */
export function keysOf({ pairs, constants, elements }: Reference, encodedRow: ColumnReader): Key[] {
  const encodedOf = (value: Value) => {
    const encoded = 'column' in value ? encodedRow(value.column) : null
    return value.kind === 'path' && typeof encoded === 'string' ? scalarOf(jsonAt(encoded, value.path)) : encoded
  }
  const key = pairs.map(([from]) => encodedOf(from))
  if (
    key.includes(null) ||
    constants.some(([value, text]) => (encodedOf(value) ?? text) !== text || encodedOf(value) === null)
  )
    return []
  if (!elements) return [key as Key]
  const { column, path, member } = elements.array
  const array = jsonAt(encodedRow(column) ?? 'null', path)?.trim()
  const items = array?.startsWith('[') ? itemsOf(array) : []
  return items.map((item) => [...key, scalarOf(readAt(item, member))]).filter((whole) => !whole.includes(null)) as Key[]
}

/** Whether engines may find other keys in a text than JSON.parse does: it repeats a name, or is almost JSON. */
export function isAmbiguous(text: string): boolean {
  const strings = (json: string) => json.replace(/\\./gs, '').split('"').length
  try {
    return strings(text) !== strings(JSON.stringify(JSON.parse(text)))
  } catch {
    return /^\s*[[{]/.test(text)
  }
}

/** A text column may hold anything. */
function jsonAt(text: string, path: readonly string[]): string | undefined {
  try {
    JSON.parse(text)
    return readAt(text, path)
  } catch {
    return undefined
  }
}

function scalarOf(json: string | undefined): string | null {
  const text = json?.trim() ?? 'null'
  return /^([[{]|null$|""$)/.test(text) ? null : text.startsWith('"') ? JSON.parse(text) : text
}
