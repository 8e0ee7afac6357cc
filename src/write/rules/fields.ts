// A rule's `fields`: what a client may write, by name or through a relation from the other side.
import type { Column } from '../../catalog.js'
import { codedError } from '../../errors.js'
import type { Field, Relation } from '../../model/model.js'
import { placeOf } from '../../model/relations/references.js'
import { columnValue } from '../../model/values.js'
import { writableFields, writableRelations } from '../../model/writable.js'
import { placesWrittenBy } from '../../model/write-rules.js'
import { allRows, rootPath } from '../../plan/rows/join-path.js'
import { among } from '../../plan/rows/operators.js'
import { columnTerm } from '../../plan/terms.js'
import type { Changes } from '../changes.js'
import type { Rows } from '../store.js'
import type { Transaction } from '../transaction.js'
import type { Operation } from './operation.js'

/** The schema refuses these already, but the inputs of `tx` do not pass through it. */
export function requireFields({ entity, kind, rule, trusted }: Operation, names: readonly string[], at: string): void {
  const refused = rule && !trusted && names.find((name) => !rule.fields.has(name))
  if (refused)
    throw codedError('FORBIDDEN', `${at}.${refused} is not among the fields that ${kind} has for ${entity.name}.`)
}

export function mayNotWrite({ entity }: Operation, at: string): Error {
  return codedError('FORBIDDEN', `${at} would give a ${entity.name} a value that you may not give it.`)
}

/**
 * For what a relation writes into a row of another type: a client must be able to write the same at the root. `set` is
 * compared later. In existing `rows`, the rest of a composite key may be written as it is.
 * With `unnamed`, a column that no field could name is free, as the keys of a junction often are.
 */
export async function requireWritable(
  tx: Transaction,
  operation: Operation,
  changes: Changes,
  at: string,
  { rows, unnamed = false }: { rows?: Rows; unnamed?: boolean } = {},
): Promise<void> {
  const { entity, rule } = operation
  if (!rule) return
  const members = [...writableFields(entity, 'create'), ...writableRelations(entity)]
  const covers = (member: Field | Relation, place: string) =>
    placesWrittenBy(member)
      .map(placeOf)
      .some((own) => place === own || place.startsWith(`${own.slice(0, -1)},`))
  const { places } = changes
  const refused = places.filter(([place, column]) => {
    const naming = members.filter((member) => covers(member, place))
    const isOffered = naming.some(({ name }) => rule.fields.has(name) && tx.state.access.allows(entity, name))
    return !isOffered && !rule.set.has(column) && !(unnamed && naming.length === 0)
  })
  if (refused.length === 0) return
  const columns = refused.map(([, column]) => column)
  if (!rows || refused.length === places.length || !(await staysTheSame(tx, rows, changes, columns)))
    throw mayNotWrite(operation, at)
}

export async function staysTheSame(
  tx: Transaction,
  { entity, by, keys }: Rows,
  changes: Changes,
  columns: readonly Column[],
): Promise<boolean> {
  const present = await tx.rows((p) => ({
    path: rootPath(allRows(entity), among(p, by.map(columnValue), keys)),
    terms: columns.map(columnTerm),
  }))
  return present.every((row) => columns.every((column, i) => row[i] === changes.encodedOf(column)))
}
