// Begins and ends transactions, and tries them again.

import { setTimeout as sleep } from 'node:timers/promises'
import type { Session } from '../db/database.js'
import { type LocalSettings, settingsStatement } from '../db/local-settings.js'
import type { RequestState } from '../execute/request-state.js'
import { Failure } from '../failure.js'
import { policiesOf } from '../plan/access.js'
import { affectedTables } from './affected.js'
import { graceFor } from './disconnect-grace.js'
import { LockNeeded, Transaction } from './transaction.js'

const ATTEMPTS = 4

/** Runs `work` in a transaction, and again after a deadlock. `locks` are the advisory locks that it is known to need. */
export async function transact<T>(
  state: RequestState,
  work: (tx: Transaction) => Promise<T>,
  locks = new Set<string>(),
): Promise<T> {
  const { model, database, live } = state.runtime
  const [settings] = await Promise.all([state.settings(), state.access.askAll(policiesOf(model))])
  for (let attempt = 1; ; ) {
    const grace = graceFor(state.signal)
    // A commit is never cancelled: it would be unknown whether it had counted.
    const untilCommit = (tx: Transaction) => work(tx).finally(grace.end)
    try {
      const { tx, result } = await database.session(
        (session) => attemptOn(state, session, settings, locks, untilCommit),
        grace.signal,
      )
      const { written, deleted, any } = tx.changed
      live?.committed(any ? undefined : affectedTables(model, written, deleted))
      for (const callback of tx.afterCommit) await runAfterCommit(callback)
      return result
    } catch (error) {
      if (error instanceof LockNeeded) continue
      if (!(error instanceof Failure) || error.reason !== 'deadlock' || attempt++ === ATTEMPTS) throw error
      await sleep(Math.random() * 10 * attempt)
    } finally {
      grace.end()
    }
  }
}

async function attemptOn<T>(
  state: RequestState,
  session: Session,
  settings: LocalSettings | undefined,
  locks: Set<string>,
  work: (tx: Transaction) => Promise<T>,
): Promise<{ tx: Transaction; result: T }> {
  const tx = new Transaction(state, session, locks)
  const tidy = (sql: string, parameters?: string[]) =>
    session.isBroken() || session.query(sql, parameters).catch(() => session.markBroken())
  try {
    for (const statement of tx.dialect.writes.begin) await session.begin(statement)
    if (settings) await apply(session, settings)
    for (const name of [...locks].sort()) if (!(await tx.takeLock(name, 'take'))) throw new Failure('timeout')
    const result = await work(tx)
    tx.requireAlive()
    await session.query('commit')
    return { tx, result }
  } catch (error) {
    await tidy('rollback')
    throw tx.fatal ?? error
  } finally {
    for (const { release, parameter } of tx.taken) if (release) await tidy(release, [parameter])
  }
}

async function apply(session: Session, settings: LocalSettings): Promise<void> {
  const { text, values } = settingsStatement(settings)
  await session.query(text, values).catch((error: Failure) => {
    // A role that does not exist is no fault of the client's input.
    throw error.reason === 'badValue' ? new Failure('other', error.cause) : error
  })
}

/** The write has counted, so its answer must not say otherwise. */
async function runAfterCommit(callback: () => unknown): Promise<void> {
  try {
    await callback()
  } catch (error) {
    console.error('joinery: an afterCommit callback threw. The transaction is committed.', error)
  }
}
