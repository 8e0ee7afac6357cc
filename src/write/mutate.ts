// One mutation field: one transaction, with its result read inside it.

import type { GraphQLResolveInfo } from 'graphql'
import type { Binding } from '../api/bindings.js'
import type { WriteKind } from '../config/types.js'
import { badInput, limitExceeded } from '../errors.js'
import { clientError } from '../execute/client-errors.js'
import type { FieldRequest } from '../execute/fetch.js'
import { fetchRoots } from '../execute/fetch.js'
import { parentKey } from '../execute/loaders.js'
import type { RequestState } from '../execute/request-state.js'
import type { Entity } from '../model/model.js'
import { columnValue } from '../model/values.js'
import { keyFields } from '../model/writable.js'
import { fillableKeys } from '../model/write-rules.js'
import type { PlanContext } from '../plan/context.js'
import { planRowSet } from '../plan/fields/row.js'
import { among } from '../plan/rows/operators.js'
import type { RowSet } from '../plan/rows/row-set.js'
import type { Arguments } from '../plan/selection.js'
import { canonicalValue } from '../values/encode.js'
import { toGlobalId } from '../values/global-id.js'
import { decoderFor } from '../values/scalars.js'
import { Changes } from './changes.js'
import { maskHiddenConflict } from './checks/hidden-conflict.js'
import { violation } from './checks/violations.js'
import { find } from './find.js'
import { withPlainKeys } from './global-ids.js'
import { matching } from './matching.js'
import { createRow, createRows, type Input, updateRows } from './rows.js'
import { applyDelete, applyRestore } from './rules/apply.js'
import { amountsOf } from './rules/increment.js'
import { operationOn } from './rules/operation.js'
import { rowsByKey, Store } from './store.js'
import { transact } from './transact.js'
import type { Transaction } from './transaction.js'
import { upsertLock, upsertRow } from './upsert.js'

type Write = Binding & { kind: 'write' }

export async function mutate(
  state: RequestState,
  binding: Write,
  args: Arguments,
  info: GraphQLResolveInfo,
): Promise<unknown> {
  const { entity, name, action } = binding
  try {
    if (state.refusal) throw state.refusal
    const plain = state.runtime.model.nodes.size > 0 ? withPlainKeys(entity, args, name) : args
    const work = async (tx: Transaction) => {
      const store = new Store(tx)
      const outcome = await perform(store, binding, plain)
      await store.finish(inputName(args) ?? name)
      return Array.isArray(outcome) ? selectRows(tx, binding, outcome, { info, args }) : outcome
    }
    // Two lists of the same rows in different orders would deadlock.
    return await transact(state, work, new Set(action === 'upsertMany' ? [upsertLock(entity)] : []))
  } catch (error) {
    // A deferred constraint fails at commit, when the part of the input that broke it is no longer known.
    const at = inputName(args)
    const told = violation(state.runtime, error, entity, at ?? name, at ? new Changes(state.runtime.engine) : undefined)
    throw clientError(await maskHiddenConflict(state, told).catch((failure) => failure), state.runtime.limits)
  }
}

function inputName(args: Arguments): string | undefined {
  return ['input', 'inputs', 'increment'].find((name) => name in args)
}

/** The field's selection of the rows with these keys, in their order. */
async function selectRows(
  { state, session }: Transaction,
  { entity, name, action }: Write,
  keys: string[][],
  field: Omit<FieldRequest, 'plan'>,
): Promise<unknown> {
  const isList = action.endsWith('Many')
  const only = (p: PlanContext) => among(p, entity.key.map(columnValue), keys)
  const wanted: RowSet = { use: isList ? 'list' : 'one', entity, equalities: [], args: { trashed: 'WITH' }, only }
  const [result] = await fetchRoots(
    state,
    [{ ...field, plan: (p, slot, selected) => planRowSet(p, slot, wanted, selected) }],
    { session },
  )
  if (result instanceof Error) throw result
  const rows = isList ? inOrder(state, entity, result as unknown[], keys) : [result]
  if (rows.some((row) => !row)) throw badInput(`${name} would remove the ${entity.name} that it must return.`)
  return isList ? rows : result
}

function inOrder(state: RequestState, entity: Entity, rows: readonly unknown[], keys: readonly string[][]): unknown[] {
  // A key that the input gave may be spelt in another way than the database does.
  const textOf = (key: readonly string[]) =>
    JSON.stringify(
      key.map(
        (part, i) =>
          canonicalValue(part, entity.key[i]!.type, state.runtime.engine)?.replace(/ +$/, (end) =>
            entity.key[i]!.type.padded ? '' : end,
          ) ?? part,
      ),
    )
  const byKey = new Map(rows.map((row) => [textOf(parentKey(state, entity, row)!), row]))
  return keys.map((key) => byKey.get(textOf(key)))
}

/** Returns the keys of the rows to select from, or else the field's value. */
async function perform(
  store: Store,
  { entity, action, name }: Write,
  args: Arguments,
): Promise<string[][] | string | number> {
  const input = (args.input ?? {}) as Input
  const inputs = args.inputs as Input[] | undefined
  const { listSize } = store.tx.state.runtime.limits
  if (inputs && inputs.length > listSize) throw limitExceeded('listSize', listSize, 'inputs')
  if (action === 'upsert' || action === 'upsertMany') {
    const by = fillableKeys(entity).get(args.by as string)!
    if (!inputs) return [await upsertRow(store, entity, by, input, 'input')]
    const keys: string[][] = []
    for (const [i, one] of inputs.entries()) {
      keys.push(await upsertRow(store, entity, by, one, `inputs.${i}`))
      await store.checkpoint(`inputs.${i}`)
    }
    return keys
  }

  const kind = action === 'restore' ? 'delete' : (action.replace('Many', '') as WriteKind)
  const operation = operationOn(store.tx, entity, kind, name)
  if (action === 'create') return [await createRow(store, operation, input, 'input')]
  if (action === 'createMany') return createRows(store, operation, inputs!, 'inputs')
  const amounts = amountsOf(args.increment as Input | undefined, input)
  if (action === 'updateMany' || action === 'deleteMany') {
    const keys = await matching(store, operation, args)
    return action === 'updateMany'
      ? updateRows(store, operation, keys, input, 'input', { bulk: true, amounts })
      : applyDelete(store, operation, rowsByKey(entity, keys), name, { bulk: true })
  }

  const force = args.force === true
  const id = entity.key.length === 1 ? args.id : keyFields(entity).map((field) => args[field!.name])
  const trashed = force || action === 'restore' ? 'WITH' : undefined
  const { key } = (await find(store, entity, [id], name, { lock: true, trashed }))[0]!
  if (action === 'update') await updateRows(store, operation, [key], input, 'input', { amounts })
  if (action === 'restore') await applyRestore(store, operation, rowsByKey(entity, [key]), name)
  if (action !== 'delete') return [key]
  await applyDelete(store, operation, rowsByKey(entity, [key]), name, { force })
  return idOf(entity, key)
}

function idOf(entity: Entity, key: readonly string[]): string {
  if (key.length === 1) {
    const id = decoderFor(entity.key[0]!.type, 'ID')(key[0]) as string
    return entity.fields.get('id')?.globalId ? toGlobalId(entity.name, id) : id
  }
  const served = keyFields(entity).map((field, i) => {
    const { scalar, read } = field!
    const isNumber = scalar === 'Int' || scalar === 'Float' || scalar === 'Boolean'
    return decoderFor(read.type, scalar)(isNumber ? Number(key[i]) : key[i])
  })
  return JSON.stringify(served)
}
