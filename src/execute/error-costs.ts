// A field's error is repeated for every row. Each copy holds the field's path, and graphql-js reads the document from its
// start to find each copy's line.
import {
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  locatedError,
  responsePathAsArray,
  type Source,
} from 'graphql'
import { linesOf } from '../limits/operations.js'
import { type Runtime, stateOf } from './request-state.js'

/** What `locations` and `extensions` add to an error, and each further location. */
const ERROR_BYTES = 70
const LOCATION_BYTES = 28
/** Scanning past a line costs as much as this many characters. */
const LINE_COST = 100
const MAX_TRACED = 100

const scanCosts = new WeakMap<Source, number>()

/** The same resolver, whose errors count against the response's budget. */
export function withErrorCosts<Args>(
  runtime: Runtime,
  resolve: GraphQLFieldResolver<unknown, unknown, Args>,
): typeof resolve {
  return (parent, args, context, info) => {
    let result: unknown
    try {
      result = resolve(parent, args, context, info)
    } catch (error) {
      throw charged(runtime, error, context, info)
    }
    if (!(result instanceof Promise)) return charged(runtime, result, context, info)
    return result.then(
      (value) => charged(runtime, value, context, info),
      (error) => {
        throw charged(runtime, error, context, info)
      },
    )
  }
}

function charged(runtime: Runtime, outcome: unknown, context: unknown, info: GraphQLResolveInfo): unknown {
  if (!(outcome instanceof Error)) return outcome
  const { budget } = stateOf(runtime, context, info)
  const { fieldNodes, path } = info
  if (budget.refusal) return budget.refusal
  budget.spend(
    outcome.message.length +
      responsePathAsArray(path).join('","').length +
      ERROR_BYTES +
      LOCATION_BYTES * fieldNodes.length,
  )
  budget.locate(scanCostOf(fieldNodes[0]!.loc?.source) + 10 * fieldNodes.length)
  return budget.errors > MAX_TRACED ? untraced(outcome, info) : outcome
}

/** The error as the executor would locate it. Capturing a stack trace would be most of that work. */
function untraced(error: Error, { fieldNodes, path }: GraphQLResolveInfo): Error {
  const { stackTraceLimit } = Error
  Reflect.set(Error, 'stackTraceLimit', 0)
  try {
    return locatedError(error, fieldNodes, responsePathAsArray(path))
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  }
}

function scanCostOf(source: Source | undefined): number {
  if (!source) return 0
  if (!scanCosts.has(source)) scanCosts.set(source, linesOf(source.body) + source.body.length / LINE_COST)
  return scanCosts.get(source)!
}
