import type { Where } from '../config/types.js'
import { codedError } from '../errors.js'
import type { Entity } from '../model/model.js'
import { isRecord } from '../util/is-record.js'

type Verdict = { value: unknown } | { error: unknown } | { pending: Promise<void> }

/**
 * One request's policies, each asked once. Planning is synchronous, so a policy that answers with a promise denies for
 * now, and `settle` plans again once it has answered.
 */
export class Access {
  readonly #verdicts = new Map<unknown, Verdict>()
  #waiting: Promise<void>[] = []
  /** Whether anything planned so far depends on who is asking. */
  consulted = false

  constructor(private readonly context: unknown) {}

  /** Whether the current plan has assumed an answer, and will be made again. */
  get isWaiting(): boolean {
    return this.#waiting.length > 0
  }

  rows(entity: Entity): Where | boolean {
    if (!entity.policy) return true
    const verdict = this.#ask(entity.policy)
    if (typeof verdict === 'boolean') return verdict
    return isRecord(verdict) && !hasGap(verdict) ? verdict : false
  }

  allows(entity: Entity, field: string): boolean {
    return !Object.hasOwn(entity.fieldPolicy, field) || this.#ask(entity.fieldPolicy[field]!) === true
  }

  require(entity: Entity, field: string): void {
    if (!this.allows(entity, field)) throw codedError('FORBIDDEN', `You may not use ${entity.name}.${field}.`)
  }

  /**
   * Calls the policies now, so that a policy which reads the database never waits for the connection of a transaction
   * that waits for it.
   */
  async askAll(entities: readonly Entity[]): Promise<void> {
    const policies = entities.flatMap(({ policy, fieldPolicy }) => [policy ?? [], Object.values(fieldPolicy)].flat())
    await Promise.all(policies.map((policy) => this.#verdictOf(policy)).map((one) => 'pending' in one && one.pending))
  }

  /** Runs `plan` until every policy that it asks has answered. */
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

  #ask(policy: (context: never) => unknown): unknown {
    this.consulted = true
    const verdict = this.#verdictOf(policy)
    if ('error' in verdict) throw verdict.error
    if ('value' in verdict) return verdict.value
    this.#waiting.push(verdict.pending)
    return false
  }

  #verdictOf(policy: (context: never) => unknown): Verdict {
    if (!this.#verdicts.has(policy)) this.#verdicts.set(policy, this.#call(policy))
    return this.#verdicts.get(policy)!
  }

  #call(policy: (context: never) => unknown): Verdict {
    try {
      const value = policy(this.context as never)
      if (typeof (value as PromiseLike<unknown> | undefined)?.then !== 'function') return { value }
      const pending = Promise.resolve(value).then(
        (answer) => void this.#verdicts.set(policy, { value: answer }),
        (error) => void this.#verdicts.set(policy, { error }),
      )
      return { pending }
    } catch (error) {
      return { error }
    }
  }
}

/** A missing operand usually means an anonymous request, and must never widen what it sees. */
function hasGap(value: unknown): boolean {
  if (value === null || value === undefined) return true
  if (typeof value !== 'object' || value instanceof Uint8Array) return false
  return (Array.isArray(value) ? Array.from(value) : Object.values(value)).some(hasGap)
}
