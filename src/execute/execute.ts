import { type ExecutionArgs, type ExecutionResult, GraphQLError } from 'graphql'
import { faultOfLargeVariables } from '../limits/large-variable-errors.js'
import { checkVariables } from '../limits/operations.js'
import { type FastPath, logIfBug, type Outcome, type Written } from './fast-path.js'
import { lazyData } from './lazy-data.js'
import { bare } from './null-prototype.js'
import { type Handover, type RequestOptions, RequestState, type Runtime } from './request-state.js'

export type Executor<Result> = (args: ExecutionArgs) => Result | Promise<Result>

export interface ExecuteOptions extends RequestOptions {
  /** Undefined where the executor must see every operation. */
  readonly fastPath?: FastPath
  /** The result will be sent as JSON, so its data is built only if something reads it. */
  readonly asBytes?: boolean
  /** The request's state, where the fast path has been tried on it already. */
  readonly state?: RequestState
  /** What came of that. */
  readonly outcome?: Outcome | Written
}

/** Answers a valid operation: by the fast path if it can, and otherwise through `executor`. */
export async function executeOperation<Result>(
  runtime: Runtime,
  given: ExecutionArgs,
  executor: Executor<Result>,
  options: ExecuteOptions,
): Promise<Result | ExecutionResult> {
  const args = checkedArguments(runtime, given)
  if (args instanceof GraphQLError) return { errors: [args] }
  const { state = new RequestState(runtime, args.contextValue, options), fastPath, asBytes } = options
  const result = await state.budget.claim.during(async () => {
    const outcome = options.state ? options.outcome : await fastPath?.execute(state, args, asBytes)
    if (outcome && 'bytes' in outcome) return { data: lazyData(Buffer.from(outcome.bytes, 'latin1'), outcome.keys) }
    return outcome && 'data' in outcome ? outcome : throughExecutor(state, args, executor, outcome)
  })
  if (!state.explained || Symbol.asyncIterator in (result as object)) return result
  const { extensions } = result as ExecutionResult
  return { ...result, extensions: { ...extensions, joinery: { statements: state.explained } } }
}

/** The arguments to execute with, or why the variables are refused. */
export function checkedArguments(runtime: Runtime, given: ExecutionArgs): ExecutionArgs | GraphQLError {
  const refusal = given.variableValues && checkVariables(given.variableValues, runtime.limits)
  if (refusal) return refusal
  const args = runtime.hasInheritedNames ? { ...given, variableValues: bare(given.variableValues) } : given
  return faultOfLargeVariables(args) ?? args
}

export async function throughExecutor<Result>(
  state: RequestState,
  args: ExecutionArgs,
  executor: Executor<Result>,
  handover: Handover | undefined,
): Promise<Result | ExecutionResult> {
  state.handover = handover
  state.replays = handover?.replays
  const rootValue = state.rootValueOver(args.rootValue)
  const result = state.budget.refusal ? undefined : await executor({ ...args, rootValue })
  const { refusal } = state.budget
  // The hydrator hands rows over only for the executor to report an error in them.
  if (handover?.fetched && !handover.replays && result && !(result as ExecutionResult).errors) logIfBug(handover.cause)
  if (!refusal) return result!
  // What earlier fields of a mutation have committed is still reported.
  const data = state.primary ? (result as ExecutionResult).data : null
  return { errors: [new GraphQLError(refusal.message, { extensions: refusal.extensions })], data }
}
