// A plan holds for another viewer if the config's functions give answers of the same form. So planning records its
// questions, and each later request asks them again.
import { isDeepStrictEqual } from 'node:util'
import type { RawExpression } from '../../config/raw.js'
import type { FieldRequest } from '../../config/types.js'
import { memoizeByObject } from '../../util/memoize.js'
import { Access, type Callback } from '../access.js'
import { isTakenApart } from '../user-sql.js'
import type { Abstraction } from './abstraction.js'

interface Question {
  readonly callback: Callback
  readonly args?: FieldRequest['args']
  readonly use?: 'filter' | 'expression'
}

/** A question, and the key of the answer that a plan was made for. */
export interface Assumption extends Question {
  readonly key: string
}

function abstractAnswer(access: Access, { callback, args, use }: Question, abstraction: Abstraction): unknown {
  const answer = access.ask(callback, args)
  return use === 'expression'
    ? abstraction.expression(answer as RawExpression)
    : abstraction.take(answer, use ?? 'other')
}

const giving = memoizeByObject((build: RawExpression) => () => build)

/** Gives the planner each answer with Operands in it. */
export class RecordingAccess extends Access {
  /** Undefined once an answer is an error, or has no key. */
  #assumptions?: Assumption[] = []
  #answers: (Question & { answer: unknown })[] = []
  #request?: { access: Access; abstraction: Abstraction }

  constructor(access: Access, abstraction: Abstraction) {
    super(null)
    this.#request = { access, abstraction }
  }

  override get isWaiting(): boolean {
    return this.#request!.access.isWaiting
  }

  override ask(callback: Callback, args?: Question['args'], use?: Question['use']): unknown {
    if (!this.#request) throw new Error('A cached plan must not ask a policy.')
    const known = this.#answers.find(
      (one) => one.callback === callback && one.use === use && isDeepStrictEqual(one.args, args),
    )
    if (known) return known.answer
    const { access, abstraction } = this.#request
    const question = { callback, args, use }
    const earlier = this.#assumptions
    this.#assumptions = undefined
    const answer = abstractAnswer(access, question, abstraction)
    const key = abstraction.endKey()
    if (earlier && key !== undefined) this.#assumptions = [...earlier, { ...question, key }]
    this.#answers.push({ ...question, answer })
    return answer
  }

  override current(build: RawExpression): RawExpression {
    return isTakenApart(build) ? build : (this.ask(giving(build), undefined, 'expression') as RawExpression)
  }

  /** What the plan assumes. This object then lets go of the request, since the plan may keep it alive. */
  finish(): readonly Assumption[] | undefined {
    this.#request = undefined
    this.#answers = []
    return this.#assumptions
  }
}

/** Whether this request's answers have the assumed forms. Their operands are added to `abstraction`. */
export function holds(assumptions: readonly Assumption[], access: Access, abstraction: Abstraction): boolean {
  for (const assumption of assumptions) {
    try {
      abstractAnswer(access, assumption, abstraction)
    } catch {
      // The planner meets the error again, and makes it a field's.
      return false
    }
    // While one function is awaited the others are still asked, so that all run at once.
    if (abstraction.endKey() !== assumption.key && !access.isWaiting) return false
  }
  return !access.isWaiting
}
