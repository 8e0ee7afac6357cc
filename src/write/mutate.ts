// One mutation field: one transaction, with its result read inside it.
import type { GraphQLResolveInfo } from 'graphql'
import type { Binding } from '../api/bindings.js'
import { badInput, codedError, limitExceeded } from '../errors.js'
import { clientError } from '../execute/client-errors.js'
import { fetchRoots } from '../execute/fetch.js'
import type { RequestState } from '../execute/request-state.js'
import type { Entity } from '../model/model.js'
import { columnValue } from '../model/values.js'
import { keyFields } from '../model/writable.js'
import type { PlanContext } from '../plan/context.js'
import { planRowSet } from '../plan/fields/row.js'
import { among } from '../plan/rows/operators.js'
import { pathToRows, type RowSet } from '../plan/rows/row-set.js'
import type { Arguments } from '../plan/selection.js'
import { countArgument } from '../plan/selection.js'
import { ascending, columnTerm, TRUE } from '../plan/terms.js'
import { isRecord } from '../util/is-record.js'
import { decoderFor } from '../values/scalars.js'
import { Changes } from './changes.js'
import { maskHiddenConflict } from './checks/hidden-conflict.js'
import { violation } from './checks/violations.js'
import { find } from './find.js'
import { createRow, deleteRows, type Input, restoreRows, updateRows } from './rows.js'
import { rowsByKey, Store } from './store.js'
import { transact } from './transaction.js'

type Write = Binding & { kind: 'write' }

export async function mutate(
  state: RequestState,
  binding: Write,
  args: Arguments,
  info: GraphQLResolveInfo,
): Promise<unknown> {
  const { entity, name } = binding
  try {
    if (state.refusal) throw state.refusal
    return await transact(state, async (tx) => {
      const store = new Store(tx)
      const outcome = await perform(store, binding, args)
      await store.finish('input' in args ? 'input' : name)
      if (!Array.isArray(outcome)) return outcome
      const only = (p: PlanContext) => among(p, entity.key.map(columnValue), [outcome])
      const wanted: RowSet = { use: 'one', entity, equalities: [], args: { trashed: 'WITH' }, only }
      const [row] = await fetchRoots(
        state,
        [{ info, args, plan: (p, spot, selected) => planRowSet(p, spot, wanted, selected) }],
        { session: tx.session },
      )
      if (row instanceof Error) throw row
      if (row === null) throw badInput(`${name} would remove the ${entity.name} that it must return.`)
      return row
    })
  } catch (error) {
    // A deferred constraint fails at commit, when the part of the input that broke it is no longer known.
    const told =
      'input' in args
        ? violation(state.runtime, error, entity, 'input', new Changes(state.runtime.engine))
        : violation(state.runtime, error, entity, name)
    throw clientError(await maskHiddenConflict(state, told).catch((failure) => failure), state.runtime.limits)
  }
}

/** Returns the key of the row to select from, or else the field's value. */
async function perform(
  store: Store,
  { entity, action, name }: Write,
  args: Arguments,
): Promise<string[] | string | number> {
  const input = (args.input ?? {}) as Input
  if (action === 'create') return createRow(store, entity, input, 'input')
  if (action === 'updateMany' || action === 'deleteMany') {
    const keys = await matching(store, entity, args)
    return action === 'updateMany'
      ? updateRows(store, entity, keys, input, 'input', true)
      : deleteRows(store, rowsByKey(entity, keys), name, { bulk: true })
  }

  const force = args.force === true
  const id = entity.key.length === 1 ? args.id : keyFields(entity).map((field) => args[field!.name])
  const trashed = force || action === 'restore' ? 'WITH' : undefined
  const { key } = (await find(store, entity, [id], name, { lock: true, trashed }))[0]!
  if (action === 'update') await updateRows(store, entity, [key], input, 'input')
  if (action === 'restore') await restoreRows(store, rowsByKey(entity, [key]), name)
  if (action !== 'delete') return key
  await deleteRows(store, rowsByKey(entity, [key]), name, { force })
  return idOf(entity, key)
}

function idOf(entity: Entity, key: readonly string[]): string {
  if (key.length === 1) return decoderFor(entity.key[0]!.type, 'ID')(key[0]) as string
  const served = keyFields(entity).map((field, i) => {
    const { scalar, read } = field!
    const isNumber = scalar === 'Int' || scalar === 'Float' || scalar === 'Boolean'
    return decoderFor(read.type, scalar)(isNumber ? Number(key[i]) : key[i])
  })
  return JSON.stringify(served)
}

/** The keys of a bulk write's rows, locked. */
async function matching(store: Store, entity: Entity, args: Arguments): Promise<string[][]> {
  refuseEmpty(args.where, 'where')
  const atMost = countArgument(args, 'atMost')!
  const { listSize } = store.tx.state.runtime.limits
  const terms = entity.key.map(columnTerm)
  const select = async (keys?: string[][]) => {
    const only = (p: PlanContext) => (keys ? among(p, entity.key.map(columnValue), keys) : TRUE)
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
