// The columns by which one served table points at another.
import { type Column, type Table, tableLabel } from '../catalog.js'
import type { ColumnReference } from '../model/relations/conventions.js'
import { isUnique } from '../model/relations/routes.js'
import { columnsLabel, type Design, type TypeDesign } from './design.js'
import { Guesser } from './guesses.js'
import { hasDiscriminator, isPolymorphicId } from './morph-pairs.js'
import type { Morph } from './morphs.js'
import { asciiWords, camel, pascal } from './names.js'
import { withoutPrefix } from './scope.js'
import { isSecret } from './secrets.js'

export interface Pointer extends ColumnReference {
  readonly from: TypeDesign
  readonly to: TypeDesign
  /** It rests on the column's name, not on a foreign key. */
  readonly isGuess?: boolean
  readonly role?: readonly string[]
  /**
   * In a stable design, an `added` pointer only adds fields. A `retracted` one is a false link of the first release: it
   * has no fields, but still decides the names and types of the others.
   */
  readonly standing?: 'added' | 'retracted'
}

/** The foreign keys, and the columns that are named like one. */
export function findPointers(design: Design, morphs: readonly Morph[]): Pointer[] {
  const { prefix } = design.options
  const byName = new Map(prefix ? [] : [...design.types.values()].map((type) => [type.name, type]))
  const morphed = new Set(morphs.filter((morph) => !morph.isAdded).map((morph) => morph.idColumn))
  const guesser = new Guesser(design)
  const found: Pointer[] = []
  for (const from of design.types.values()) {
    const { table } = from
    for (const { columns, target, references } of table.foreignKeys) {
      const to = design.types.get(target)
      const isOwnRow = target === table && columns.every((column, i) => column === references[i])
      if (to && !isOwnRow) found.push({ from, to, columns, references })
      else if (!to)
        design.leftOut.push(`the foreign key ${columnsLabel(table, columns)}: ${tableLabel(target)} is left out`)
    }
    for (const column of table.columns) {
      if (morphed.has(column) || isConstrained(table, column) || isSecret(table, column)) continue
      found.push(...guessPointer(design, guesser, from, column, namedTarget(from, column, byName)))
    }
  }
  const pointers = found.map((pointer) =>
    prefix ? { ...pointer, role: asciiWords(withoutPrefix(roleOf(pointer).join('_'), prefix)) } : pointer,
  )
  // Engines list foreign keys in different orders.
  const position = ({ from, columns }: Pointer) => from.table.columns.indexOf(columns[0]!)
  return pointers.sort((a, b) => a.from.name.localeCompare(b.from.name, 'en') || position(a) - position(b))
}

/** `named` is the type whose very name the column has, which stands unless it is known to be the wrong one. */
function guessPointer(
  design: Design,
  guesser: Guesser,
  from: TypeDesign,
  column: Column,
  named?: TypeDesign,
): Pointer[] {
  const { table } = from
  const { isStable } = design.options
  const pointerTo = (to: TypeDesign): Pointer => ({ from, to, columns: [column], references: to.key, isGuess: true })
  const isNamedRight = named && !isInWrongSchema(guesser, from, column, named)
  const guess = isNamedRight ? { to: named, role: roleOf(pointerTo(named)) } : guesser.guess(from, column)
  const doubt =
    (design.survey.counters.has(column) && 'the database numbers it') ||
    ((isPolymorphicId(table, column) || (!named && hasDiscriminator(table, column))) &&
      'the column beside it says which table it means') ||
    guess?.doubt
  const label = columnsLabel(table, [column])
  if (guess && !doubt) {
    if (!table.view)
      design.notes.push(`${label} has no foreign key, and by its name is guessed to point to ${guess.to.name}`)
    return [{ ...pointerTo(guess.to), role: guess.role, standing: isStable && !named ? 'added' : undefined }]
  }
  if (guess) from.declined.push(`${camel(guess.role)}: ${guess.to.name} is not guessed from ${label}, since ${doubt}`)
  return named && isStable ? [{ ...pointerTo(named), standing: 'retracted' }] : []
}

/** Whether the column's own schema has a table of that name too, or several other schemas do. */
function isInWrongSchema(guesser: Guesser, from: TypeDesign, column: Column, to: TypeDesign): boolean {
  if (to.table.schema === from.table.schema) return false
  const namesakes = guesser.named(asciiWords(column.name).slice(0, -1))
  return namesakes.some(({ schema }) => schema === from.table.schema) || (!to.table.visible && namesakes.length > 1)
}

/** `user_id` points to User, and `parent_id` to its own type. */
function namedTarget(from: TypeDesign, column: Column, byName: Map<string, TypeDesign>): TypeDesign | undefined {
  const parts = asciiWords(column.name)
  if (parts.at(-1) !== 'id' || byName.size === 0) return undefined
  const stem = pascal(parts.slice(0, -1))
  const to = byName.get(stem) ?? (stem === 'Parent' ? from : undefined)
  if (to?.key.length !== 1 || to.table.view || (to === from && stem !== 'Parent')) return undefined
  const kinds = [column.type.kind, to.key[0]!.type.kind]
  return kinds[0] === kinds[1] || kinds.includes('any') ? to : undefined
}

function isConstrained(table: Table, column: Column): boolean {
  return table.foreignKeys.some((key) => key.columns.includes(column))
}

export function originOf({ from, columns }: Pointer): string {
  return columnsLabel(from.table, columns)
}

export function isOneToOne({ from, columns }: Pointer): boolean {
  return isUnique(from.table, columns, [])
}

/** The words that say what the target is to the row: `editor` for `editor_id`, or else the target's name. */
export function roleOf(pointer: Pointer): readonly string[] {
  if (pointer.role) return pointer.role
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
