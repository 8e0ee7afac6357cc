// One round: asks each subscriber's policies again, reads, and sends an event to those whose result has changed.

import { hash } from 'node:crypto'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import { messageOf } from '../../errors.js'
import { Failure } from '../../failure.js'
import { fetchedHydrator } from '../../hydrate/hydrator.js'
import { nextId } from '../../model/model.js'
import { isOversize } from '../../plan/oversize/strategies.js'
import { memoizeByObject } from '../../util/memoize.js'
import type { Semaphore } from '../../util/semaphore.js'
import { clientError } from '../client-errors.js'
import { RequestState, type Runtime } from '../request-state.js'
import { type Read, type Reading, readShared, valuesKey } from './shared-reads.js'
import { LiveEvent, type Subscriber } from './subscriber.js'

/** How many subscribers are served before other requests get a turn. */
const SLICE = 200
/** How long a round waits for asynchronous policies. Subscribers whose policies take longer are read after it. */
const POLICY_WAIT_MS = 100

const hydratorOf = memoizeByObject(fetchedHydrator)
const idOf = memoizeByObject((_plan: object) => ({ id: nextId() }))

/** Resolves once the reads are under way. `done` is called for each subscriber when its read has ended. */
export async function startRound(
  runtime: Runtime,
  subscribers: readonly Subscriber[],
  slots: Semaphore,
  done: (subscriber: Subscriber) => void,
): Promise<void> {
  let delivered = 0
  const finish = (subscriber: Subscriber) => {
    subscriber.isReading = false
    done(subscriber)
  }
  const deliver = async (readings: readonly Reading[], read: Read) => {
    const digest = 'text' in read ? hash('sha1', read.text ?? '', 'base64') : undefined
    for (const reading of readings) {
      if (answer(reading, read, digest) && ++delivered % SLICE === 0) await nextTurn()
      finish(reading.subscriber)
    }
  }

  const ready: Reading[] = []
  const readReady = () => readShared(runtime, ready.splice(0), slots, deliver)
  let isLate = false
  const prepare = async (subscriber: Subscriber) => {
    const state = new RequestState(runtime, subscriber.context)
    // A replica may not have the commit that caused this round.
    state.primary = true
    try {
      const bound = (await subscriber.bind(state.access))!
      const settings = await state.settings()
      // Row-level security may read any table.
      subscriber.tables = bound.planned.complete && !settings ? bound.planned.statement?.tables : undefined
      const reading = { subscriber, state, bound, settings, values: valuesKey(bound, settings) }
      if (ready.push(reading) === 1 && isLate) setTimeout(readReady, POLICY_WAIT_MS)
    } catch (error) {
      fail(subscriber, state, error)
      finish(subscriber)
    }
  }
  for (const subscriber of subscribers) Object.assign(subscriber, { isReading: true, isStale: false })
  const preparing: Promise<void>[] = []
  for (const subscriber of subscribers) {
    if (preparing.push(subscriber.scope.runInAsyncScope(prepare, undefined, subscriber)) % SLICE === 0) await nextTurn()
  }
  await Promise.race([Promise.all(preparing), sleep(POLICY_WAIT_MS, undefined, { ref: false })])
  readReady()
  isLate = true
}

/** Returns whether an event was sent. */
function answer({ subscriber, state, bound: { planned } }: Reading, read: Read, digest?: string): boolean {
  if (subscriber.isEnded) return false
  subscriber.isFailing = 'error' in read && !isPassing(read.error)
  try {
    if ('error' in read) throw read.error
    // Under another plan the same text may mean another answer.
    const next = planned.complete ? `${idOf(planned).id} ${digest}` : ''
    if (next !== '' && next === subscriber.digest) return false
    const fetched = hydratorOf(planned.shape)(state.parse(read.text, planned.block), 0, state.budget)
    subscriber.digest = next
    send(subscriber, state, { fetched, args: subscriber.args })
    return true
  } catch (error) {
    return fail(subscriber, state, error)
  }
}

function fail(subscriber: Subscriber, state: RequestState, cause: unknown): boolean {
  // Most clients give a subscription up at its first error, so an outage is sat out in silence.
  if (isPassing(cause) && subscriber.digest !== undefined) return false
  // The field's resolver can split the statement.
  const error = isOversize(cause) ? undefined : clientError(cause, state.runtime.limits)
  const digest = error === undefined ? '' : `error ${messageOf(error)}`
  if (digest !== '' && digest === subscriber.digest) return false
  if (error === undefined) subscriber.tables = undefined
  subscriber.digest = digest
  send(subscriber, state, { error })
  return true
}

function isPassing(error: unknown): boolean {
  return error instanceof Failure && (error.reason === 'unavailable' || error.reason === 'deadlock')
}

function send(subscriber: Subscriber, state: RequestState, outcome: LiveEvent['outcome']): void {
  const event = new LiveEvent(outcome)
  state.runtime.requests.attach(event, state)
  subscriber.send(event)
}
