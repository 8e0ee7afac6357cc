import type { Config, Resolver, ResolverWithNeeds } from '../config/types.js'
import { isRecord } from '../util/is-record.js'

/** The entries that the config's resolvers have for a type: field resolvers, or an enum's values. */
export function resolversOf({ resolvers = {} }: Config, type: string): Record<string, unknown> | undefined {
  return Object.hasOwn(resolvers, type) ? (resolvers[type] as Record<string, unknown>) : undefined
}

export function resolverOf(config: Config, type: string, field: string): ResolverWithNeeds<unknown> | undefined {
  const entries = resolversOf(config, type)
  const entry = entries && Object.hasOwn(entries, field) ? entries[field] : undefined
  if (typeof entry === 'function') return { resolve: entry as Resolver<unknown> }
  return isRecord(entry) ? entry : undefined
}
