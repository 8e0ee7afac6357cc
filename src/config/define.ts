import { dirname, isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { IfDeclared } from './declared.js'
import type { Config, Limits, LiveConfig, PoolConfig } from './types.js'
import type { Refusing, UnknownNames } from './unknown-names.js'

/** Registered, so that two copies of the package agree on it. It survives `{ ...config }`. */
const FILE = Symbol.for('graphql-joinery.configFile')

const DEFAULT_LIMITS: Limits = {
  depth: 20,
  fields: 2_000,
  listSize: 100_000,
  walkDepth: 10_000,
  paths: 100_000,
  responseBytes: 64 * 2 ** 20,
  requestBytes: 8 * 2 ** 20,
  timeoutMs: 10_000,
  subscriptions: 10_000,
  subscriptionMs: 3_600_000,
}
const DEFAULT_POOL: PoolConfig = { size: 10, acquireTimeoutMs: 5_000 }

/** With declarations, `types` and `queries` are inferred as they are written, to search their callbacks' results. */
type Searched<Types, Queries> = IfDeclared<
  { types?: Types; queries?: Queries } & NoInfer<
    Refusing<UnknownNames<Types, Config['types'], 'types'> | UnknownNames<Queries, Config['queries'], 'queries'>>
  >,
  unknown
>

/** Types a config, and remembers the calling file so that `schema` can be relative to it. */
// biome-ignore lint/suspicious/noExplicitAny: without a `context` factory the application decides what the context holds
export function defineConfig<Context = any, Types = unknown, Queries = unknown>(
  config: Config<Context> & Searched<Types, Queries>,
): Config<Context> {
  const file = callerFile()
  return file && !configFile(config) ? withConfigFile(config, file) : config
}

export function withConfigFile<T extends object>(config: T, file: string): T {
  return { ...config, [FILE]: file }
}

export function configFile(config: object): string | undefined {
  return (config as { [FILE]?: string } | undefined)?.[FILE]
}

/** Where a relative path of the config is looked for, in order. */
export function searchFolders(config: Config): string[] {
  const file = configFile(config)
  return file ? [dirname(file), process.cwd()] : [process.cwd()]
}

export function limitsOf(config: Config): Limits {
  return withDefaults(DEFAULT_LIMITS, config.limits)
}

export function poolOf(config: Config): PoolConfig {
  return withDefaults(DEFAULT_POOL, config.pool)
}

/** Undefined where there are no live queries. */
export function liveOf({ live }: Config): (LiveConfig & { intervalMs: number }) | undefined {
  return live ? withDefaults({ intervalMs: 1_000 }, live === true ? {} : live) : undefined
}

function withDefaults<T extends object>(defaults: T, given: Partial<T> = {}): T {
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) }
}

function callerFile(): string | undefined {
  const { prepareStackTrace } = Error
  const holder: { stack?: NodeJS.CallSite[] } = {}
  try {
    Error.prepareStackTrace = (_, sites) => sites
    Error.captureStackTrace(holder, defineConfig)
    const name = holder.stack?.[0]?.getFileName()
    if (name?.startsWith('file:')) return fileURLToPath(name)
    return name && isAbsolute(name) ? name : undefined
  } finally {
    Error.prepareStackTrace = prepareStackTrace
  }
}
