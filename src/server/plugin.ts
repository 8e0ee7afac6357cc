import { mergeSchemas } from '@graphql-tools/schema'
import {
  type ExecutionArgs,
  type ExecutionResult,
  GraphQLError,
  type GraphQLSchema,
  getOperationAST,
  NoSchemaIntrospectionCustomRule,
} from 'graphql'
import type { Plugin } from 'graphql-yoga'
import type { Config, JoineryContext } from '../config/types.js'
import { type Core, openCore } from '../core.js'
import { outageLog } from '../db/outage-log.js'
import { codedError, messageOf } from '../errors.js'
import { joineryFor } from '../execute/context.js'
import { checkedArguments, executeOperation } from '../execute/execute.js'
import { unreadJson } from '../execute/lazy-data.js'
import { distinctAnswers } from '../execute/live/distinct.js'
import { signalOf } from '../execute/request-state.js'
import { completeParents } from '../execute/resolvers.js'
import { parseWithin, validateWithin } from '../limits/operations.js'
import type { Resumed } from './direct.js'
import { IntrospectionCache } from './introspection-cache.js'
import { LONG_BODY, stringify } from './stringify.js'

export const EXPLAIN_HEADER = 'x-joinery-explain'

/**
 * Serves Joinery's schema from a Yoga server, merged into the server's own if it has one.
 *
 * ```ts
 * createYoga({ schema, plugins: [useJoinery(config)] })
 * ```
 */
// biome-ignore lint/suspicious/noExplicitAny: see defineConfig
export function useJoinery<Context = any>(config: Config<Context>): Plugin<JoineryContext> {
  let core: Core | undefined
  let opening: Promise<void> | undefined
  // After a failed start the next request tries again, so a database that starts late needs no restart.
  const open = () =>
    (opening ??= openCore(config).then(
      (opened) => {
        core = opened
      },
      (error) => {
        opening = undefined
        throw error
      },
    ))
  const log = outageLog()
  const start = () => void open().catch((error) => log(messageOf(error)))
  let isDisposed = false
  start()

  return {
    ...pluginOver(() => {
      if (core) return core
      // `getEnveloped`, which a WebSocket server calls, is synchronous and cannot wait.
      if (!isDisposed) start()
      throw codedError('DATABASE_UNAVAILABLE', 'Joinery has not finished starting. Try again.')
    }),
    onRequestParse: () => (core ? undefined : { onRequestParseDone: open }),
    async onDispose() {
      isDisposed = true
      await opening?.catch(() => {})
      await core?.close()
    },
  }
}

/** The plugin for a gateway that is open by the time of the first request. */
export function pluginOver(getCore: () => Core): Plugin<JoineryContext> {
  const merged = new WeakMap<GraphQLSchema, GraphQLSchema>()
  const containsOurs = new WeakMap<GraphQLSchema, boolean>()
  const answeredAtLength = new WeakSet<Request>()
  const introspections = new IntrospectionCache()
  let current: GraphQLSchema | undefined

  function served(host: GraphQLSchema | undefined): GraphQLSchema {
    const { schema, runtime } = getCore()
    if (!host) return schema
    // Another plugin may have built the host's schema from ours.
    if (!containsOurs.has(host)) {
      containsOurs.set(
        host,
        Object.values(host.getQueryType()?.getFields() ?? {}).some((field) => runtime.bindings.of(field)),
      )
    }
    if (containsOurs.get(host)) return host
    if (!merged.has(host)) merged.set(host, completeParents(runtime, mergeSchemas({ schemas: [schema, host] })))
    return merged.get(host)!
  }

  return {
    onSchemaChange({ schema }) {
      current = schema
    },
    onEnveloped({ setSchema }) {
      const schema = served(current)
      if (schema === current) return
      current = schema
      setSchema(schema)
    },
    onParse({ parseFn, setParseFn }) {
      setParseFn((source, given) =>
        parseWithin(getCore().runtime.limits, source, (options) => parseFn(source, { ...options, ...given })),
      )
    },
    onValidate({ validateFn, setValidationFn, addValidationRule }) {
      const { config, runtime } = getCore()
      if (config.introspection === false) addValidationRule(NoSchemaIntrospectionCustomRule)
      setValidationFn((schema, document, ...rest) =>
        validateWithin(runtime.limits, document, () => validateFn(schema, document, ...rest)),
      )
    },
    onContextBuilding({ context, extendContext }) {
      extendContext({ joinery: joineryFor(getCore().runtime, context) })
    },
    onExecute({ executeFn, setExecuteFn }) {
      const { config, runtime, fastPath } = getCore()
      // An executor that another plugin has put in place may do more than execute, so it is never skipped.
      const isPlain = executeFn.name === 'normalizedExecutor' || executeFn.name === 'execute'
      const executor = isPlain ? (args: ExecutionArgs) => introspections.execute(args, executeFn) : executeFn
      setExecuteFn(async (given: ExecutionArgs) => {
        const context = given.contextValue as { request?: Request; joineryResumed?: Resumed }
        const { args = given, state, outcome } = context.joineryResumed ?? {}
        const explain = config.explain === true && context.request?.headers.get(EXPLAIN_HEADER) === '1'
        const result = await executeOperation(runtime, args, executor, {
          fastPath: isPlain ? fastPath : undefined,
          signal: signalOf(context),
          asBytes: true,
          state,
          outcome,
          explain,
        })
        const write = (value: ExecutionResult) => {
          // Yoga sends bytes as they are, and they turn into text where it joins results.
          const json = unreadJson(value)
          if (json) return json
          const text = stringify(value)
          if (text.length > LONG_BODY && context.request) answeredAtLength.add(context.request)
          return text
        }
        return Symbol.asyncIterator in result ? result : Object.assign(result, { stringify: write })
      })
    },
    onSubscribe({ subscribeFn, setSubscribeFn }) {
      const { runtime } = getCore()
      const { live } = runtime
      if (!live) return
      setSubscribeFn(async (given: ExecutionArgs) => {
        const args = checkedArguments(runtime, given)
        if (args instanceof GraphQLError) return { errors: [args] }
        const result = await subscribeFn(args)
        const isLive = live.operations.has(getOperationAST(args.document, args.operationName)!)
        return isLive && Symbol.asyncIterator in result ? distinctAnswers(result, stringify) : result
      })
    },
    onResponse({ request, response, setResponse, fetchAPI }) {
      if (!answeredAtLength.has(request)) return undefined
      const { status, statusText, headers } = response
      // Responses of other types are streams, which may not end.
      if (!headers.get('content-type')?.includes('json')) return undefined
      return response
        .arrayBuffer()
        .then((body) => setResponse(new fetchAPI.Response(body, { status, statusText, headers })))
    },
  }
}
