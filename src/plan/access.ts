import { isDeepStrictEqual } from 'node:util'
import type { RawExpression } from '../config/raw.js'
import type { FieldRequest } from '../config/types.js'
import { codedError } from '../errors.js'
import type { Entity, Model } from '../model/model.js'
import { isRecord } from '../util/is-record.js'
import { isThenable } from '../util/is-thenable.js'

type Verdict = { value: unknown } | { error: unknown } | { pending: Promise<void> }
export type Callback = (argument: never) => unknown

/** One call of a function of the config. `args` is undefined for one that takes the context alone. */
interface Call {
  readonly args?: FieldRequest['args']
  verdict: Verdict
}

/**
 * Calls the config's functions for one request, each once. Planning is synchronous, so a function that answers with a
 * promise counts as `false` for now, and `settle` plans again once it has answered.
 */
export class Access {
  readonly #calls = new Map<Callback, Call[]>()
  #waiting: Promise<void>[] = []

  /** At start-up there is no context. No function is called then, and each counts as `false`. */
  constructor(readonly context: unknown) {}

  /** Whether the plan in hand has assumed an answer, and will be made again. */
  get isWaiting(): boolean {
    return this.#waiting.length > 0
  }

  allows(entity: Entity, field: string): boolean {
    return !Object.hasOwn(entity.fieldPolicy, field) || this.ask(entity.fieldPolicy[field]!) === true
  }

  require(entity: Entity, field: string): void {
    if (!this.allows(entity, field)) throw codedError('FORBIDDEN', `You may not use ${entity.name}.${field}.`)
  }

  /** Asks now, so that a policy which reads the database never waits for the connection of a transaction that waits for it. */
  async askAll(policies: readonly Callback[]): Promise<void> {
    await Promise.all(policies.map((policy) => this.#verdictOf(policy)).map((one) => 'pending' in one && one.pending))
  }

  /** Runs `plan` until every function that it asks has answered. */
  settle<T>(plan: () => T): T | Promise<T> {
    this.#waiting = []
    try {
      const result = plan()
      if (this.#waiting.length === 0) return result
    } catch (error) {
      if (this.#waiting.length === 0) throw error
    }
    return Promise.all(this.#waiting).then(() => this.settle(plan))
  }

  /** What a function gives for the context or, with `args`, for `{ context, args }`. `_use` is for RecordingAccess. */
  ask(callback: Callback, args?: FieldRequest['args'], _use?: 'filter' | 'expression'): unknown {
    if (this.context === undefined) return false
    const verdict = this.#verdictOf(callback, args)
    if ('error' in verdict) throw verdict.error
    if ('value' in verdict) return verdict.value
    this.#waiting.push(verdict.pending)
    return false
  }

  /** SQL of the config's. Its values may be those of the moment, so RecordingAccess has it built for each request. */
  current(build: RawExpression): RawExpression {
    return build
  }

  #verdictOf(callback: Callback, args?: FieldRequest['args']): Verdict {
    const calls = this.#calls.get(callback) ?? []
    const known = calls.find((call) => call.args === args || isDeepStrictEqual(call.args, args))
    if (known) return known.verdict
    const call: Call = { args, verdict: { value: false } }
    this.#calls.set(callback, [...calls, call])
    const { context } = this
    try {
      // A function may change its arguments, by which its answer is found again, and which a cached plan keeps.
      const value = callback((args ? { context, args: copyOf({ ...args }) } : context) as never)
      call.verdict = isThenable(value) ? { pending: record(call, value) } : { value }
    } catch (error) {
      call.verdict = { error }
    }
    return call.verdict
  }
}

/** Lists and input objects are copied, and the values of custom scalars are not. */
function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf)
  if (!isRecord(value)) return value
  const prototype = Object.getPrototypeOf(value)
  if (prototype !== null && prototype !== Object.prototype) return value
  const entries = Object.entries(value).map(([name, item]) => [name, copyOf(item)])
  return Object.setPrototypeOf(Object.fromEntries(entries), prototype)
}

async function record(call: Call, answer: PromiseLike<unknown>): Promise<void> {
  call.verdict = await Promise.resolve(answer).then(
    (value) => ({ value }),
    (error) => ({ error }),
  )
}

const policies = new WeakMap<Model, Callback[]>()

/** Each function of the types that takes the context alone. */
export function policiesOf(model: Model): readonly Callback[] {
  if (!policies.has(model)) {
    const all = model.allEntities.flatMap(({ policy, fieldPolicy, fields, rules = {} }) => [
      policy,
      ...Object.values(fieldPolicy),
      ...[...fields.values()].map((field) => field.showWhen),
      ...Object.values(rules).map((rule) => rule.policy),
    ])
    policies.set(
      model,
      all.filter((policy) => policy !== undefined),
    )
  }
  return policies.get(model)!
}
