import { badInput, codedError, limitExceeded } from '../errors.js'
import { columnValue } from '../model/values.js'
import type { PlanContext } from '../plan/context.js'
import { among } from '../plan/rows/operators.js'
import { pathToRows } from '../plan/rows/row-set.js'
import type { Arguments } from '../plan/selection.js'
import { countArgument } from '../plan/selection.js'
import { and, ascending, columnTerm, TRUE } from '../plan/terms.js'
import { isRecord } from '../util/is-record.js'
import { type Operation, permittedFilter } from './rules/operation.js'
import { rowsByKey, type Store } from './store.js'

/** The keys of a bulk write's rows, locked. */
export async function matching(store: Store, operation: Operation, args: Arguments): Promise<string[][]> {
  const { entity } = operation
  refuseEmpty(args.where, 'where')
  const atMost = countArgument(args, 'atMost')!
  const { listSize } = store.tx.state.runtime.limits
  const terms = entity.key.map(columnTerm)
  const select = async (keys?: string[][]) => {
    const only = (p: PlanContext) =>
      and(keys ? among(p, entity.key.map(columnValue), keys) : TRUE, permittedFilter(p, operation))
    const rows = await store.tx.rows((p) => ({
      path: pathToRows(p, { use: 'list', entity, equalities: [], args: { where: args.where }, only }),
      terms,
      order: terms.map(ascending),
      limit: Math.min(atMost, listSize) + 1,
    }))
    return rows as string[][]
  }
  const keys = await select()
  if (keys.length > atMost)
    throw codedError('LIMIT_EXCEEDED', `More rows match than atMost (${atMost}) allows. Nothing was changed.`)
  if (keys.length > listSize) throw limitExceeded('listSize', listSize, 'The number of rows that match')
  if (keys.length === 0 || !store.tx.dialect.writes.lock) return keys
  await store.lock(rowsByKey(entity, keys))
  // Another writer may have changed some of the rows while this writer waited.
  return select(keys)
}

/** An unset variable leaves an empty object behind, which would match every row. */
function refuseEmpty(filter: unknown, at: string): void {
  const isEmpty = isRecord(filter)
    ? Object.keys(filter).length === 0
    : Array.isArray(filter) && filter.length === 0 && /\.(and|scopes)$/.test(at)
  if (isEmpty)
    throw badInput(`${at} is empty, as an unset variable would leave it. A bulk write needs a condition there.`)
  if (Array.isArray(filter)) for (const item of filter) refuseEmpty(item, at)
  if (!isRecord(filter)) return
  for (const [name, part] of Object.entries(filter)) {
    // What a JSON value must contain is data.
    if (name !== 'contains') refuseEmpty(part, `${at}.${name}`)
  }
}
