// The keys that a row's values name, read as SQL would read them.
import type { Column } from '../model/catalog.js'
import type { Value } from '../model/model.js'
import { partsOf, type Reference } from '../model/references.js'
import type { Assignments } from '../sql/writes.js'
import { itemsOf, readAt } from './json-text.js'

/** A column's wire in a row. Undefined where a default will decide. */
export type Wires = (column: Column) => string | null | undefined
export type Key = (string | undefined)[]

/** The assigned values, and where there is none, those of `rest`. */
export function over(assignments: Assignments, rest: Wires): Wires {
  return (column) => {
    const wire = assignments.get(column)?.wire
    return wire === undefined ? rest(column) : Array.isArray(wire) ? JSON.stringify(wire) : (wire as string | null)
  }
}

export function columnsOf(reference: Reference): Column[] {
  return [...new Set(partsOf(reference).flatMap((part) => ('column' in part ? part.column : [])))]
}

/** The keys that a row names. */
export function keysOf({ pairs, constants, elements }: Reference, wires: Wires): Key[] {
  const wireOf = (value: Value) => {
    const wire = 'column' in value ? wires(value.column) : null
    return value.kind === 'path' && typeof wire === 'string' ? scalarOf(jsonAt(wire, value.path)) : wire
  }
  const key = pairs.map(([from]) => wireOf(from))
  if (
    key.includes(null) ||
    constants.some(([value, text]) => (wireOf(value) ?? text) !== text || wireOf(value) === null)
  )
    return []
  if (!elements) return [key as Key]
  const { column, path, member } = elements.array
  const array = jsonAt(wires(column) ?? 'null', path)?.trim()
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
