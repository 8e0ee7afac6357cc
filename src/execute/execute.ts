import { type ExecutionArgs, type ExecutionResult, GraphQLError } from 'graphql'
import { faultOfLargeVariables } from './bad-variables.js'
import { bare } from './bare-variables.js'
import { checkVariables } from './operation-limits.js'
import { type Handover, Run, type RunOptions, type Runtime } from './run.js'
import { logIfBug, type WholeOperations } from './whole.js'

export type Executor<Result> = (args: ExecutionArgs) => Result | Promise<Result>

export interface ExecuteOptions extends RunOptions {
  /** Undefined where the executor must see every operation. */
  readonly whole?: WholeOperations
}

/** Answers a valid operation: whole if it can, and otherwise through `executor`. */
export async function executeOperation<Result>(
  runtime: Runtime,
  given: ExecutionArgs,
  executor: Executor<Result>,
  options: ExecuteOptions,
): Promise<Result | ExecutionResult> {
  const refusal = given.variableValues && checkVariables(given.variableValues, runtime.limits)
  if (refusal) return { errors: [refusal] }
  const args = runtime.hasInheritedNames ? { ...given, variableValues: bare(given.variableValues) } : given
  const fault = faultOfLargeVariables(args)
  if (fault) return { errors: [fault] }
  const run = new Run(runtime, args.contextValue, options)
  const result = await run.budget.claim.during(async () => {
    const outcome = await options.whole?.execute(run, args)
    return outcome && 'data' in outcome ? outcome : throughExecutor(run, args, executor, outcome)
  })
  if (!run.explained || Symbol.asyncIterator in (result as object)) return result
  const { extensions } = result as ExecutionResult
  return { ...result, extensions: { ...extensions, joinery: { statements: run.explained } } }
}

async function throughExecutor<Result>(
  run: Run,
  args: ExecutionArgs,
  executor: Executor<Result>,
  handover: Handover | undefined,
): Promise<Result | ExecutionResult> {
  run.handover = handover
  // Resolvers find the run by the root value, so each execution gets one of its own.
  const rootValue = Object.create(typeof args.rootValue === 'object' ? args.rootValue : null)
  run.runtime.runs.set(rootValue, run)
  const result = run.budget.refusal ? undefined : await executor({ ...args, rootValue })
  const { refusal } = run.budget
  // The hydrator hands rows over only for the executor to report an error in them.
  if (handover?.fetched && result && !(result as ExecutionResult).errors) logIfBug(handover.cause)
  if (!refusal) return result!
  // What earlier fields of a mutation have committed is still reported.
  const data = run.primary ? (result as ExecutionResult).data : null
  return { errors: [new GraphQLError(refusal.message, { extensions: refusal.extensions })], data }
}
