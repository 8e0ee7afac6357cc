import { existsSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { type DocumentNode, Source } from 'graphql'
import { SetupError } from '../errors.js'
import { attempt } from '../util/attempt.js'
import { MARK_EXTERNAL, packageRequire } from '../util/installed.js'
import { searchFolders } from './define.js'
import { readText } from './read-text.js'
import type { Config } from './types.js'

/** The files that the config's `schema` names, in a stable order. */
export async function sdlFiles(config: Config): Promise<string[]> {
  const folders = searchFolders(config)
  const files: string[] = []
  for (const pattern of [config.schema ?? []].flat()) files.push(...(await filesMatching(pattern, folders)))
  return [...new Set(files)]
}

async function filesMatching(pattern: string, folders: readonly string[]): Promise<string[]> {
  for (const cwd of folders) {
    // A plain path is taken literally, since a folder's name may hold characters that mean something in a glob.
    if (/\.\w+$/.test(pattern) && existsSync(resolve(cwd, pattern))) return [resolve(cwd, pattern)]
    const found = (await loadGlob()).globSync(pattern, { cwd, absolute: true })
    if (found.length > 0) return found.sort()
  }
  throw new SetupError(`schema: no file matches "${pattern}" in ${folders[0]}.`)
}

/** tinyglobby throws as it loads in a CommonJS bundle, which has no `import.meta.url`. */
async function loadGlob(): Promise<typeof import('tinyglobby')> {
  const bundled = await import('tinyglobby').catch(() => undefined)
  const glob = attempt(() => bundled ?? packageRequire()?.('tinyglobby'))
  if (glob) return glob
  throw new SetupError(`schema: a glob needs tinyglobby, which does not load. Name each file. ${MARK_EXTERNAL}`)
}

export async function sdlSources(config: Config): Promise<(Source | DocumentNode)[]> {
  const sources = [
    ...(await sdlFiles(config)).map((file) => new Source(readText(file), displayPath(file))),
    ...[config.typeDefs ?? []].flat().map((item) => (typeof item === 'string' ? new Source(item, 'typeDefs') : item)),
  ]
  if (sources.length === 0) throw new SetupError('The config needs `schema` (a glob of SDL files) or `typeDefs`.')
  return sources
}

export function displayPath(file: string): string {
  const path = relative(process.cwd(), file)
  return path.startsWith('..') ? file : path
}
