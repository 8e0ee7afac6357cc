import { existsSync, mkdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import { createJiti } from 'jiti'
import { messageOf, SetupError } from '../errors.js'
import { isRecord } from '../util/is-record.js'
import { withConfigFile } from './define.js'
import { readText } from './read-text.js'
import { displayPath } from './sdl-files.js'
import type { Config } from './types.js'

const PEERS = ['graphql', 'graphql-yoga', 'kysely']

/**
 * Runs a config file. `api` is what it gets for `graphql-joinery`, so the package need not be installed beside it.
 * `files` is given the file and the modules that were compiled for it, also when it fails.
 */
export async function loadConfig(path: string, api: object, files?: Set<string>): Promise<Config> {
  const file = resolve(path)
  if (!existsSync(file)) {
    throw new SetupError(`There is no config at ${file}. Name one with --config, or a database with --database.`)
  }
  const source = readText(file)
  const virtualModules: Record<string, unknown> = { 'graphql-joinery': api }
  for (const peer of PEERS)
    if (source.includes(peer) && !isInstalled(peer, file)) virtualModules[peer] = await import(peer)
  const jiti = createJiti(file, {
    virtualModules,
    moduleCache: false,
    // With a warm cache the compiler is never loaded, which spares its time and memory.
    fsCache: cacheFolder(),
  })
  const cache = {}
  let config: unknown
  try {
    config = await ((await jiti.evalModule(source, { filename: file, async: true, cache })) as { default?: unknown })
      .default
  } catch (error) {
    throw error instanceof SetupError ? error : new SetupError(describe(error, file))
  } finally {
    for (const loaded of [file, ...Object.keys(cache)]) files?.add(loaded)
  }
  if (!isRecord(config) || !('database' in config || 'schema' in config || 'typeDefs' in config)) {
    throw new SetupError(`${displayPath(file)} must have a default export: export default defineConfig({ ... }).`)
  }
  return withConfigFile(config as unknown as Config, file)
}

/**
 * The compiler's cache folder. It holds copies of configs, which may hold passwords. False where there is no home to
 * write to.
 */
function cacheFolder(): string | false {
  try {
    const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'graphql-joinery')
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    return folder
  } catch {
    return false
  }
}

function isInstalled(name: string, from: string): boolean {
  try {
    return Boolean(createRequire(from).resolve(name))
  } catch {
    return false
  }
}

function describe(error: unknown, file: string): string {
  const text = error instanceof Error ? `${error.message}\n${error.stack}` : ''
  const line = text.split(`${file}:`)[1]?.match(/^\d+/)?.[0]
  return `${displayPath(file)}${line ? `:${line}` : ''}: ${messageOf(error).split('\n')[0]!.trim()}`
}
