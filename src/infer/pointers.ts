// The columns by which one served table points at another.
import { type Column, type Table, tableLabel } from '../catalog.js'
import type { ColumnReference } from '../model/relations/conventions.js'
import { isUnique } from '../model/relations/routes.js'
import { columnsLabel, type Design, type TypeDesign } from './design.js'
import { isSecret } from './exclusions.js'
import type { Morph } from './morphs.js'
import { asciiWords, pascal } from './names.js'

export interface Pointer extends ColumnReference {
  readonly from: TypeDesign
  readonly to: TypeDesign
}

/** The foreign keys, and the columns that are named like one. */
export function findPointers(design: Design, morphs: readonly Morph[]): Pointer[] {
  const byName = new Map([...design.types.values()].map((type) => [type.name, type]))
  const morphed = new Set(morphs.map((morph) => morph.idColumn))
  const pointers: Pointer[] = []
  for (const from of design.types.values()) {
    const { table } = from
    for (const { columns, target, references } of table.foreignKeys) {
      const to = design.types.get(target)
      const isOwnRow = target === table && columns.every((column, i) => column === references[i])
      if (to && !isOwnRow) pointers.push({ from, to, columns, references })
      else if (!to)
        design.leftOut.push(`the foreign key ${columnsLabel(table, columns)}: ${tableLabel(target)} is left out`)
    }
    for (const column of table.columns) {
      const to = morphed.has(column) ? undefined : namedTarget(from, column, byName)
      if (!to) continue
      pointers.push({ from, to, columns: [column], references: to.key })
      if (!table.view) {
        design.notes.push(`${columnsLabel(table, [column])} has no foreign key, and by its name points to ${to.name}`)
      }
    }
  }
  // Engines list foreign keys in different orders.
  const position = ({ from, columns }: Pointer) => from.table.columns.indexOf(columns[0]!)
  return pointers.sort((a, b) => a.from.name.localeCompare(b.from.name, 'en') || position(a) - position(b))
}

/** `user_id` points to User, and `parent_id` to its own type. */
function namedTarget(from: TypeDesign, column: Column, byName: Map<string, TypeDesign>): TypeDesign | undefined {
  const parts = asciiWords(column.name)
  if (parts.at(-1) !== 'id' || isConstrained(from.table, column) || isSecret(from.table, column)) return undefined
  const stem = pascal(parts.slice(0, -1))
  const to = byName.get(stem) ?? (stem === 'Parent' ? from : undefined)
  if (to?.key.length !== 1 || to.table.view || (to === from && stem !== 'Parent')) return undefined
  const kinds = [column.type.kind, to.key[0]!.type.kind]
  return kinds[0] === kinds[1] || kinds.includes('any') ? to : undefined
}

function isConstrained(table: Table, column: Column): boolean {
  return table.foreignKeys.some((key) => key.columns.includes(column))
}

export function isOneToOne({ from, columns }: Pointer): boolean {
  return isUnique(from.table, columns, [])
}

/** The words that say what the target is to the row: `editor` for `editor_id`, or else the target's name. */
export function roleOf(pointer: Pointer): string[] {
  // Of (tenant_id, author_id), the part that both tables name alike says nothing.
  const telling = pointer.columns.filter(
    (column, i) => pointer.columns.length === 1 || column.name !== pointer.references[i]!.name,
  )
  const roles = telling.map((column) => withoutKeyWord(column, pointer.references[pointer.columns.indexOf(column)]!))
  const role = roles[0]?.filter((word) => roles.every((other) => other.includes(word))) ?? []
  const isOwnName = pointer.from !== pointer.to && pascal(role) === pointer.from.name
  return role.length === 0 || isOwnName ? asciiWords(pointer.to.name) : role
}

function withoutKeyWord(column: Column, reference: Column): string[] {
  const parts = asciiWords(column.name)
  if (parts.length > 1 && /^(id|fk)$/.test(parts[0]!)) return parts.slice(1).filter((word) => word !== 'id')
  const last = parts.at(-1) ?? ''
  if (/^(id|fk|uuid)$/.test(last) || last === asciiWords(reference.name).at(-1)) return parts.slice(0, -1)
  return parts
}
