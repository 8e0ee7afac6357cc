import { existsSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import { type DocumentNode, Source } from 'graphql'
import { globSync } from 'tinyglobby'
import { SetupError } from '../errors.js'
import { searchFolders } from './define.js'
import { readText } from './read-text.js'
import type { Config } from './types.js'

/** The files that the config's `schema` names, in a stable order. */
export function sdlFiles(config: Config): string[] {
  const folders = searchFolders(config)
  const files = [config.schema ?? []].flat().flatMap((pattern) => {
    for (const cwd of folders) {
      // A plain path is taken literally, since a folder's name may hold characters that mean something in a glob.
      const isPlain = /\.\w+$/.test(pattern) && existsSync(resolve(cwd, pattern))
      const found = isPlain ? [resolve(cwd, pattern)] : globSync(pattern, { cwd, absolute: true }).sort()
      if (found.length > 0) return found
    }
    throw new SetupError(`schema: no file matches "${pattern}" in ${folders[0]}.`)
  })
  return [...new Set(files)]
}

export function sdlSources(config: Config): (Source | DocumentNode)[] {
  const sources = [
    ...sdlFiles(config).map((file) => new Source(readText(file), displayPath(file))),
    ...[config.typeDefs ?? []].flat().map((item) => (typeof item === 'string' ? new Source(item, 'typeDefs') : item)),
  ]
  if (sources.length === 0) throw new SetupError('The config needs `schema` (a glob of SDL files) or `typeDefs`.')
  return sources
}

export function displayPath(file: string): string {
  const path = relative(process.cwd(), file)
  return path.startsWith('..') ? file : path
}
