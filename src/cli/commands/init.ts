import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { readText } from '../../config/read-text.js'
import { displayPath } from '../../config/sdl-files.js'
import { readCatalog } from '../../db/catalog/read.js'
import { connect } from '../../db/connect.js'
import type { Database } from '../../db/database.js'
import { parseTarget, type Target } from '../../db/target.js'
import { messageOf, SetupError } from '../../errors.js'
import { Code, inline, printConfig } from '../../infer/config.js'
import type { Design } from '../../infer/design.js'
import { inferDesign, remarksOn } from '../../infer/infer.js'
import { type Scope, sharedPrefix } from '../../infer/scope.js'
import { printSdl } from '../../infer/sdl.js'
import { printRecord, RECORD_NAME } from '../../infer/update/record.js'
import { attempt } from '../../util/attempt.js'
import { loadEnv, readEnv } from '../env.js'
import { counted, print, tell } from '../output.js'
import { CONFIG_NAME } from '../project.js'

export const SDL_NAME = 'schema.graphql'

export interface InitOptions extends Scope {
  readonly database?: string
  readonly out: string
  readonly force?: boolean
}

export async function initCommand(options: InitOptions): Promise<void> {
  const folder = resolve(options.out)
  const fromShell = process.env.DATABASE_URL
  await loadEnv([folder, process.cwd()])
  const url = options.database ?? process.env.DATABASE_URL
  if (url === undefined) throw new SetupError('Name the database with --database, or set DATABASE_URL.')
  const target = parseTarget(url, options.database === undefined ? [folder, process.cwd()] : undefined)

  const [configFile, sdlFile] = [join(folder, CONFIG_NAME), join(folder, 'schema', SDL_NAME)]
  const existing = [configFile, sdlFile].filter((file) => existsSync(file)).map(displayPath)
  if (existing.length > 0 && !options.force) {
    throw new SetupError(
      `Nothing was written, to keep ${existing.join(' and ')}. Overwrite with --force, or use --out. To add what the database has gained, use --update.`,
    )
  }

  const address = 'file' in target ? `sqlite:${target.file}` : target.text
  const database = await connect({ database: address })
  const design = await designFor(database, options).finally(() => database.close())
  for (const line of remarksOn(design)) tell(line)

  const fallback = fallbackFor(target, folder)
  const source = `process.env.DATABASE_URL${fallback ? ` ?? ${inline(fallback)}` : '!'}`
  writing(folder, () => {
    mkdirSync(dirname(sdlFile), { recursive: true })
    // SDL that is already there belongs to something else.
    const isShared = readdirSync(dirname(sdlFile)).some((name) => name.endsWith('.graphql') && name !== SDL_NAME)
    writeFileSync(sdlFile, printSdl(design))
    writeFileSync(join(folder, RECORD_NAME), printRecord(design))
    writeFileSync(
      configFile,
      printConfig(design, { database: new Code(source), schema: `schema/${isShared ? SDL_NAME : '*.graphql'}` }),
    )
  })
  print(`Wrote ${displayPath(sdlFile)} with ${counted(design.types.size, 'type')}, and ${displayPath(configFile)}.`)
  print(`Keep ${displayPath(join(folder, RECORD_NAME))} with them: init --update reads it.`)

  const labelOf = (other: string) => attempt(() => parseTarget(other, [folder, process.cwd()]).label)
  const inEffect = fromShell ?? (await readEnv(folder)).DATABASE_URL
  if (inEffect === undefined && !fallback) writing(folder, () => saveUrl(join(folder, '.env'), address))
  else if (inEffect !== undefined && labelOf(inEffect) !== target.label) {
    tell('Note: DATABASE_URL names another database, and the config reads it. Change it, or pass --database.')
  }
  const path = displayPath(configFile)
  print(
    `Next: joinery serve --dev${path === CONFIG_NAME ? '' : ` --config ${/[^\w./-]/.test(path) ? `"${path}"` : path}`}`,
  )
}

async function designFor(database: Database, { include, exclude, prefix }: Scope): Promise<Design> {
  const catalog = await readCatalog(database)
  const shared = prefix === undefined ? sharedPrefix(catalog, { include, exclude }) : undefined
  if (shared) tell(`Note: nearly all tables have the prefix ${shared}, so names leave it out. To keep it: --prefix ''`)
  return inferDesign(database, catalog, { include, exclude, prefix: prefix ?? shared })
}

/** The database as the config may name it: undefined when that would take a password. */
function fallbackFor(target: Target, folder: string): string | undefined {
  if ('file' in target) {
    const path = relative(folder, target.file).replaceAll(sep, '/')
    return `sqlite:${path.startsWith('../../') ? target.file : path}`
  }
  const hasSecret = target.url.password || [...target.url.searchParams.keys()].some((key) => /pass|^ssl$/i.test(key))
  return hasSecret ? undefined : target.text
}

function saveUrl(file: string, url: string): void {
  const line = `DATABASE_URL='${url.replaceAll("'", '%27')}'\n`
  // A file that is there may be in UTF-16, so it is rewritten and not appended to.
  const before = existsSync(file) ? readText(file).replace(/[^\n]$/, '$&\n') : ''
  writeFileSync(file, before + line, { mode: 0o600 })
  print(`Wrote DATABASE_URL to ${displayPath(file)}. It holds the password, so keep it out of version control.`)
}

export function writing(folder: string, work: () => void): void {
  try {
    work()
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error
    throw new SetupError(`Cannot write to ${folder}: ${messageOf(error)}`)
  }
}
