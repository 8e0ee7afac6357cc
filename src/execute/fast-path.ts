// The fast path: an operation whose fields are all planned is answered without the GraphQL executor.
import { type ExecutionArgs, GraphQLError } from 'graphql'
import { Failure } from '../failure.js'
import { responseWriterOf } from '../hydrate/bytes/response-writer.js'
import { fetchedHydrator, responseHydrator } from '../hydrate/hydrator.js'
import type { Pending } from '../hydrate/pending.js'
import { widthOf } from '../plan/plan.js'
import { withJoinery } from './context.js'
import { type Replays, resolveInPlace } from './in-place.js'
import { type BoundOperation, type OperationPlan, PlanCache } from './plan-cache.js'
import type { Handover, RequestState, Runtime } from './request-state.js'

/** The bytes of `{"data":...}` as the characters of a latin1 string, and the keys of its data. */
export interface Written {
  readonly bytes: string
  readonly keys: readonly string[]
}

/** The response's data, or what the executor must take over. */
export type Outcome = { readonly data: Record<string, unknown> } | Handover

function isBug(error: unknown): boolean {
  return !(error instanceof Failure || error instanceof GraphQLError)
}

/** A slower path still answers the request, so without this line nobody would learn of the bug. */
export function logIfBug(error: unknown): void {
  if (isBug(error))
    console.error('joinery: a bug in the fast path sent a request down a slower one. Please report it.', error)
}

export class FastPath {
  readonly plans: PlanCache

  constructor(private readonly runtime: Runtime) {
    this.plans = new PlanCache(runtime)
  }

  /** The pipeline. Undefined for an operation that only the executor can answer. `asBytes` is for a caller that sends JSON. */
  async execute(state: RequestState, args: ExecutionArgs, asBytes = false): Promise<Outcome | Written | undefined> {
    try {
      const bound = await this.plans.bind(state.access, args) // Plan and compile, or find both in the cache.
      if (!bound) return undefined
      const { statement } = bound.planned
      const text = statement ? statement.rootText(await state.read(statement.request(bound.values))) : '1' // Run.
      return (asBytes && this.write(bound.planned, text)) || (await this.hydrate(state, bound, text)) // Hydrate.
    } catch (cause) {
      logIfBug(cause)
      return isBug(cause) ? undefined : { cause }
    }
  }

  write(planned: OperationPlan, text: string | null): Written | undefined {
    const { shape, block } = planned
    const { dialect, limits } = this.runtime
    planned.write ??=
      responseWriterOf(shape, shape.type, widthOf(block), dialect.truncates === true) ?? (() => undefined)
    const bytes = text === null ? undefined : planned.write(text, limits.responseBytes)
    return bytes === undefined ? undefined : { bytes, keys: shape.outputs.map(({ key }) => key) }
  }

  async hydrate(state: RequestState, { planned, execution }: BoundOperation, text: string | null): Promise<Outcome> {
    const { budget } = state
    const cells = state.parse(text, planned.block)
    let cause: unknown
    let replays: Replays | undefined
    try {
      planned.hydrate ??= responseHydrator(planned.shape)
      const pending: Pending[] = []
      const data = planned.hydrate(cells, 0, budget, pending)
      if (pending.length > 0) {
        const rootValue = state.rootValueOver(execution.rootValue)
        replays = await resolveInPlace(pending, withJoinery(this.runtime, state.context), { ...execution, rootValue })
      }
      if (!replays) return { data }
    } catch (error) {
      if (budget.refusal) throw error
      cause = error
    }
    budget.restart()
    return { cause, replays, fetched: fetchedHydrator(planned.shape)(cells, 0, budget) }
  }
}
