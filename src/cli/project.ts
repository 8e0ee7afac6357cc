// From a command's options to an open gateway.
import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { Config } from '../config/types.js'
import { type Core, checkConfig, openCore } from '../core.js'
import { UNHURRIED } from '../db/connect.js'
import { parseTarget } from '../db/target.js'
import { SetupError } from '../errors.js'
import type { Scope } from '../infer/scope.js'
import { loadEnv } from './env.js'
import { tell } from './output.js'

export const CONFIG_NAME = 'relations.config.ts'
const HOUR_MS = 3_600_000

export interface ProjectOptions extends Scope {
  readonly config?: string
  readonly database?: string
}

/** The config file that the options stand for; undefined when the API is to be inferred. */
export function configPath({ config, database }: ProjectOptions): string | undefined {
  if (config !== undefined) return resolve(config)
  return database === undefined || existsSync(CONFIG_NAME) ? resolve(CONFIG_NAME) : undefined
}

/** `files` is given the config's file and the modules that it imports, also when loading it fails. */
export async function projectConfig(options: ProjectOptions, files?: Set<string>): Promise<Config> {
  const file = configPath(options)
  if (file && (options.include || options.exclude || options.prefix !== undefined)) {
    throw new SetupError(
      `--include, --exclude and --prefix shape an inferred API, but this one comes from ${file}. Edit its SDL, or use them with --database in a folder that has no config.`,
    )
  }
  await loadEnv([...(file ? [dirname(file)] : []), process.cwd()])
  const database = options.database === undefined ? undefined : fromHere(options.database)
  if (!file) return { database: database! }
  const { loadConfig } = await import('../config/load.js')
  const config = await loadConfig(file, await import('../index.js'), files)
  // The config's replicas are copies of the config's database, and would answer for the wrong one.
  return database === undefined ? config : { ...config, database, replicas: undefined }
}

/** Opens what `projectConfig` gave. */
export async function openProject(options: ProjectOptions, config: Config): Promise<Core> {
  if (configPath(options)) return openCore(config)
  const { openInferred, remarksOn } = await import('../infer/infer.js')
  return openInferred(config, options, (design) => remarksOn(design).forEach(tell))
}

/** For a command whose statements read whole tables, which `limits.timeoutMs` is not meant for. */
export function unhurried(config: Config): Config {
  checkConfig(config)
  const limits = { ...config.limits, timeoutMs: Math.max(config.limits?.timeoutMs ?? 0, HOUR_MS) }
  return { ...config, limits, [UNHURRIED]: true } as Config
}

export async function withProject<T>(
  options: ProjectOptions,
  work: (core: Core) => T | Promise<T>,
  adjust = (config: Config) => config,
): Promise<T> {
  const core = await openProject(options, adjust(await projectConfig(options)))
  try {
    return await work(core)
  } finally {
    await core.runtime.database.close()
  }
}

/** A path on the command line is relative to the current folder, not to the config's. */
function fromHere(database: string): string {
  const target = parseTarget(database)
  return 'file' in target ? `sqlite:${target.file}` : database
}
