// The executor reports up to 50 faults of a variable, and prints its whole value in each.
import { type ExecutionArgs, GraphQLError, getOperationAST, getVariableValues } from 'graphql'

/** In characters. Smaller variables are left to the executor. */
const LARGE = 20_000
const MESSAGE_END = 300

/** The first fault of large variables, at a bounded length. */
export function faultOfLargeVariables({
  schema,
  document,
  operationName,
  variableValues,
}: ExecutionArgs): GraphQLError | undefined {
  if (!variableValues || !isLarge(variableValues)) return undefined
  const definitions = getOperationAST(document, operationName)?.variableDefinitions ?? []
  const [error] = getVariableValues(schema, definitions, variableValues, { maxErrors: 1 }).errors ?? []
  if (!error) return undefined
  const { message, nodes, extensions, originalError } = error
  const short =
    message.length > 2 * MESSAGE_END ? `${message.slice(0, MESSAGE_END)} ... ${message.slice(-MESSAGE_END)}` : message
  return new GraphQLError(short, {
    nodes,
    originalError,
    extensions: { code: 'BAD_USER_INPUT', ...extensions, http: { status: 400 } },
  })
}

function isLarge(variables: object): boolean {
  let left = LARGE
  const passes = (value: unknown): boolean => {
    left -= typeof value === 'string' ? value.length : 8
    if (left < 0 || typeof value !== 'object' || value === null) return left < 0
    return Object.keys(value).some((key) => passes(key) || passes((value as Record<string, unknown>)[key]))
  }
  return passes(variables)
}
