// graphql 16 keeps the values of variables alone, and 17 keeps them beside their sources.
import {
  type ExecutionArgs,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getVariableValues,
  type VariableDefinitionNode,
  versionInfo,
} from 'graphql'

type VariableValues = GraphQLResolveInfo['variableValues']
type Values = Readonly<Record<string, unknown>>

const hasSources = versionInfo.major >= 17

/** Undefined when the variables are not valid, which the executor then reports. */
export function coerceVariables(
  schema: GraphQLSchema,
  definitions: readonly VariableDefinitionNode[],
  given: ExecutionArgs['variableValues'],
): VariableValues | undefined {
  const result = getVariableValues(schema, definitions, given ?? {}, { maxErrors: 1 })
  return (result as Record<string, unknown>)[hasSources ? 'variableValues' : 'coerced'] as VariableValues | undefined
}

export function valuesOf(variables: VariableValues): Values {
  return (hasSources ? variables.coerced : variables) as Values
}

export function withValues(variables: VariableValues, values: Values): VariableValues {
  return (hasSources ? { ...variables, coerced: values } : values) as VariableValues
}
