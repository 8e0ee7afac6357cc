import { Source } from 'graphql'
import type { Catalog } from '../catalog.js'
import type { Config } from '../config/types.js'
import { assembleCore, type Core } from '../core.js'
import { cursorKeysOf } from '../cursors/keys.js'
import { readCatalog } from '../db/catalog/read.js'
import { connect } from '../db/connect.js'
import type { Database } from '../db/database.js'
import { SetupError } from '../errors.js'
import { configOf } from './config.js'
import type { Design, DesignOptions } from './design.js'
import { propose } from './propose.js'
import type { Scope } from './scope.js'
import { printSdl } from './sdl.js'
import { takeSurvey } from './survey.js'

export async function inferDesign(database: Database, catalog: Catalog, options: DesignOptions): Promise<Design> {
  const design = propose(catalog, await takeSurvey(database, catalog, options), options)
  if (design.roots.length > 0 || options.existing) return design
  throw new SetupError([`The database ${database.label} has no table to serve.`, ...remarksOn(design)].join('\n'))
}

/** A read-only gateway on an inferred API. `base` names the database. */
export async function openInferred(base: Config, scope: Scope, onDesign: (design: Design) => void): Promise<Core> {
  const database = await connect(base)
  try {
    const design = await inferDesign(database, await readCatalog(database), { ...scope, isStable: !scope.prefix })
    onDesign(design)
    const sources = [new Source(printSdl(design), 'the inferred schema')]
    const config = { ...base, ...configOf(design) }
    return assembleCore({ config, sources, catalog: design.catalog }, database, await cursorKeysOf(config, database))
  } catch (error) {
    await database.close()
    throw error
  }
}

/** One line for each thing that is left out, or served in a way that could surprise. */
export function remarksOn({ leftOut, notes }: Design): string[] {
  const lines = [...leftOut.map((line) => `Left out ${line}.`), ...notes.map((line) => `Note: ${line}.`)]
  lines.push(
    'Note: secrets are guessed from names, and the guess can miss. Review what is served before you expose it.',
  )
  return lines.map((line) => line.replace(/\p{Cc}+/gu, ' '))
}
