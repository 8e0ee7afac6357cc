// Joinery beside other Yoga plugins. Their order does not matter.
import { useOnResolve } from '@envelop/on-resolve'
import { usePersistedOperations } from '@graphql-yoga/plugin-persisted-operations'
import { useResponseCache } from '@graphql-yoga/plugin-response-cache'
import { type Config, useJoinery } from 'graphql-joinery'
import { createYoga, type Plugin } from 'graphql-yoga'
import { shopContext } from './shop.js'

/** Policies make an answer depend on who asks, so the session must tell them apart. */
export const responseCache = (): Plugin =>
  useResponseCache({ session: (request) => shopContext(request.headers).customerId ?? null })

/** Runs only the operations that the map holds, by their hash. */
export const persistedOperations = (operations: Map<string, string>): Plugin =>
  usePersistedOperations({ getPersistedOperation: (hash) => operations.get(hash) ?? null })

/** Wraps every resolver, as tracing and authorization plugins do. */
export const fieldLog = (log: (field: string) => void): Plugin =>
  useOnResolve(({ info }) => log(`${info.parentType.name}.${info.fieldName}`))

export function createApp(config: Config, before: Plugin[], after: Plugin[]) {
  return createYoga({
    context: ({ request }) => shopContext(request.headers),
    plugins: [...before, useJoinery(config), ...after],
  })
}
