// biome-ignore-all lint/suspicious/noExplicitAny: tables and results are typed by the user's database and SDL
import {
  type DocumentNode,
  type ExecutionResult,
  execute,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getOperationAST,
} from 'graphql'
import type { Kysely } from 'kysely'
import type { Config, LoadOptions } from './config/types.js'
import type { JoineryTransaction } from './config/write-rules.js'
import { type Core, openCore } from './core.js'
import { Documents } from './documents.js'
import { badInput } from './errors.js'
import { executeOperation } from './execute/execute.js'
import { load } from './execute/load.js'
import { RequestState, stateAs } from './execute/request-state.js'

export interface GatewayRequest<Context = any> {
  query: string | DocumentNode
  variables?: Record<string, unknown> | null
  operationName?: string | null
  /** What policies and resolvers get. */
  context?: Context
  /** Aborting it cancels the running statement. */
  signal?: AbortSignal
  /** Adds `extensions.joinery.statements` to the result. */
  explain?: boolean
}

export interface Gateway<Context = any> {
  /** An executable schema for any graphql-js server. */
  readonly schema: GraphQLSchema
  /** Kysely on the gateway's own connections to the primary, or the instance that the config gave. */
  readonly db: Kysely<any>
  /** Validates and answers an operation, without the GraphQL executor where it can. */
  execute(request: GatewayRequest<Context>): Promise<ExecutionResult<any>>
  /** `context.joinery.load` for a resolver that has none. Policies get `context`. */
  load(info: GraphQLResolveInfo, options?: LoadOptions, context?: Context): Promise<any>
  /** `context.joinery.transaction` for a script. Policies, rules and `session` get `context`. */
  transaction<T>(context: Context, work: (tx: JoineryTransaction) => T | Promise<T>): Promise<T>
  /** Closes the connections that the gateway opened. */
  close(): Promise<void>
}

/** Connects, reads the database's catalog and builds the schema. It rejects with every mapping error at once. */
export async function createGateway<Context = any>(config: Config<Context>): Promise<Gateway<Context>> {
  return gatewayOver(await openCore(config))
}

export function gatewayOver(core: Core): Gateway {
  const { runtime, schema, fastPath } = core
  const documents = new Documents(core)
  return {
    schema,
    db: runtime.db,
    async execute(given) {
      const { query, variables, operationName, context = {}, signal, explain } = withRequestNames(given)
      const checked = documents.check(query)
      if (checked.errors) return { errors: checked.errors }
      if (getOperationAST(checked.document, operationName)?.operation === 'subscription') {
        return {
          errors: [badInput('execute() answers once. Serve a subscription through Yoga, or from gateway.schema.')],
        }
      }
      const args = {
        schema,
        document: checked.document,
        variableValues: variables,
        operationName,
        contextValue: context,
      }
      return executeOperation(runtime, args, execute, { fastPath, signal, explain })
    },
    load: (info, options, context) => load(stateAs(runtime, context, info), info, options),
    transaction: (context, work) => runtime.transaction(new RequestState(runtime, context), work),
    close: core.close,
  }
}

/** The names of graphql-js are taken too: a request in those would otherwise run without its variables and context. */
function withRequestNames(given: GatewayRequest): GatewayRequest {
  if (typeof given === 'string') return { query: given }
  const { source, document, variableValues, contextValue } = given as unknown as Record<string, any>
  const {
    query = document ?? source,
    variables = variableValues,
    context = contextValue,
    operationName,
    signal,
    explain,
  } = given
  if (!query) throw new TypeError('execute() takes { query, variables, operationName, context }.')
  return { query, variables, context, operationName, signal, explain }
}
