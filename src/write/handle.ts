// The `tx` that the application's code gets, in a hook or in `joinery.transaction`.
import type { Kysely } from 'kysely'
import type { WriteKind } from '../config/types.js'
import type { JoineryTransaction, TransactionWriteOptions } from '../config/write-rules.js'
import type { Connection } from '../db/driver.js'
import { badInput } from '../errors.js'
import { clientError } from '../execute/client-errors.js'
import { fetchRoots } from '../execute/fetch.js'
import { loadRequest } from '../execute/load.js'
import { Failure } from '../failure.js'
import { checkDefinitions } from '../limits/operations.js'
import type { Entity } from '../model/model.js'
import { keyFields } from '../model/writable.js'
import { isRecord } from '../util/is-record.js'
import { Semaphore } from '../util/semaphore.js'
import { didYouMean } from '../util/suggest.js'
import { maskHiddenConflict } from './checks/hidden-conflict.js'
import { find, storedRows } from './find.js'
import { checkedInput } from './own-input.js'
import { createRow, updateRows } from './rows.js'
import { applyDelete } from './rules/apply.js'
import { operationOn } from './rules/operation.js'
import { rowsByKey, Store } from './store.js'
import type { Transaction } from './transaction.js'

/** Only hooks that call each other without end come near this. */
const MAX_DEPTH = 64
const ENDS_TRANSACTION =
  /^\s*(begin|start\s+transaction|set\s+transaction\s+isolation|commit|rollback(?!(\s+\w+)?\s+to\b))\b/i
const RESTORES_SAVEPOINT = /^\s*rollback(\s+\w+)?\s+to\b/i

/** The handle works until `work` has ended. Its calls take turns, so that one's savepoint never undoes another. */
export async function withHandle<T>(tx: Transaction, work: (handle: JoineryTransaction) => T | Promise<T>): Promise<T> {
  if (tx.depth === MAX_DEPTH) throw new Error(`Hooks have called each other ${MAX_DEPTH} levels deep.`)
  const turns = new Semaphore(1)
  const idle = () => turns.run(async () => {})
  let isOpen = true
  const inTurn = <R>(step: () => Promise<R>) =>
    turns.run(() => (isOpen ? step() : Promise.reject(new Error('This transaction has ended. Await each call of tx.'))))
  tx.depth++
  try {
    const result = await work(handleOf(tx, inTurn))
    await idle()
    tx.requireAlive()
    return result
  } catch (error) {
    // The database's own message may quote another row's values.
    const failure = [tx.fatal, tx.failed].find(
      (one) => one instanceof Failure && (one === error || one.cause === error),
    )
    throw tx.fatal ?? (failure ? clientError(failure, tx.state.runtime.limits) : error)
  } finally {
    isOpen = false
    await idle()
    tx.depth--
  }
}

function handleOf(tx: Transaction, inTurn: <R>(step: () => Promise<R>) => Promise<R>): JoineryTransaction {
  const { state, session } = tx
  const { runtime } = state
  const alive = <R>(step: () => Promise<R>) =>
    inTurn(async () => {
      try {
        tx.requireAlive()
        return await step()
      } catch (error) {
        throw clientError(error, runtime.limits)
      }
    })
  const write = (call: Call) =>
    alive(() =>
      tx
        .savepoint(() => writeRow(tx, call))
        .catch(async (error) => {
          throw tx.fatal ? error : await maskHiddenConflict(state, error, session)
        }),
    )
  const query: Connection['query'] = (sql, parameters) =>
    inTurn(async () => {
      if (ENDS_TRANSACTION.test(sql)) throw new Error('tx.db is in a transaction already, which Joinery ends.')
      tx.changed.any = true
      tx.unchanged.clear()
      if (RESTORES_SAVEPOINT.test(sql)) tx.failed = undefined
      try {
        tx.requireAlive()
        return await session.query(sql, parameters, false)
      } catch (error) {
        tx.fail(error)
        // As from `gateway.db`: the driver's own error.
        throw error instanceof Failure && error.cause instanceof Error ? error.cause : error
      }
    })
  let db: Kysely<unknown> | undefined
  return {
    create: (type, input, options) => write({ kind: 'create', type, input, options }),
    update: (type, id, input, options) => write({ kind: 'update', type, id, input, options }),
    delete: (type, id, options) => write({ kind: 'delete', type, id, options }),
    load: (info, options) =>
      alive(async () => {
        const request = loadRequest(runtime, info, options)
        state.refusal ??= checkDefinitions([info.operation, ...Object.values(info.fragments)], runtime.limits)
        const [value] = await fetchRoots(state, [request], { session }).catch((error) => {
          tx.fail(error)
          throw error
        })
        if (value instanceof Error) throw value
        return value
      }),
    get db() {
      db ??= runtime.kyselyOn({ acquire: async () => ({ query, release() {} }) })
      return db
    },
    afterCommit: (callback) => void tx.afterCommit.push(callback),
  }
}

interface Call {
  readonly kind: WriteKind
  readonly type: string
  readonly id?: unknown
  readonly input?: unknown
  readonly options?: TransactionWriteOptions & { force?: boolean }
}

/** Returns the row's column fields. */
async function writeRow(
  tx: Transaction,
  { kind, type, id, input, options = {} }: Call,
): Promise<Record<string, unknown>> {
  const at = `tx.${kind}('${type}')`
  const entity = writableEntity(tx, type, at)
  const known = kind === 'delete' ? ['trusted', 'force'] : ['trusted']
  const unknown = Object.keys(options).find((key) => !known.includes(key))
  if (unknown) throw new Error(`${at} has no option "${unknown}".${didYouMean(unknown, known)}`)
  const operation = operationOn(tx, entity, kind, at, options.trusted === true)
  const store = new Store(tx)
  const read = async (key: string[]) => (await storedRows(tx, rowsByKey(entity, [key])))[0]?.[1]
  const checked = kind === 'delete' ? {} : checkedInput(entity, kind, input, 'input', operation.trusted)
  const existing = async () => {
    const parts =
      entity.key.length > 1 && isRecord(id)
        ? keyFields(entity).map((field, i) => id[field?.name ?? entity.key[i]!.name])
        : id
    return (await find(store, entity, [parts], at, { lock: true, trashed: options.force ? 'WITH' : undefined }))[0]!.key
  }

  const key = kind === 'create' ? await createRow(store, operation, checked, 'input') : await existing()
  const deleted = kind === 'delete' ? await read(key) : undefined
  if (kind === 'update') await updateRows(store, operation, [key], checked, 'input')
  if (kind === 'delete') await applyDelete(store, operation, rowsByKey(entity, [key]), at, { force: options.force })
  await store.finish(at)
  const row = deleted ?? (await read(key))
  if (!row) throw badInput(`${at} would remove the ${type} that it must return.`)
  return row
}

function writableEntity({ state }: Transaction, type: string, at: string): Entity {
  const { entities } = state.runtime.model
  const entity = entities.get(type)
  if (!entity) throw new Error(`${at}: there is no such mapped type.${didYouMean(String(type), entities.keys())}`)
  if (entity.key.length === 0) throw new Error(`${at} needs a key, and the table has none. Give types.${type}.key.`)
  return entity
}
