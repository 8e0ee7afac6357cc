import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { tableLabel } from '../../catalog.js'
import { readText } from '../../config/read-text.js'
import { displayPath, sdlFiles } from '../../config/sdl-files.js'
import type { Config } from '../../config/types.js'
import { readCatalog } from '../../db/catalog/read.js'
import { connect } from '../../db/connect.js'
import { SetupError } from '../../errors.js'
import { importLine, memberLines, sourceOf } from '../../infer/config.js'
import { inferDesign, remarksOn } from '../../infer/infer.js'
import { type Scope, sharedPrefix } from '../../infer/scope.js'
import { type Definitions, printSdl } from '../../infer/sdl.js'
import { extendConfig } from '../../infer/update/extend-config.js'
import { gainsOf } from '../../infer/update/gains.js'
import { readProject } from '../../infer/update/project.js'
import { type InitRecord, parseRecord, printRecord, RECORD_NAME } from '../../infer/update/record.js'
import { counted, print, tell } from '../output.js'
import { CONFIG_NAME, projectConfig } from '../project.js'
import { type InitOptions, SDL_NAME, writing } from './init.js'

export async function updateCommand(options: InitOptions): Promise<void> {
  const folder = resolve(options.out)
  const [configFile, recordFile] = [join(folder, CONFIG_NAME), join(folder, RECORD_NAME)]
  if (!existsSync(configFile)) {
    throw new SetupError(`There is no ${displayPath(configFile)} to update. Run init without --update, or use --out.`)
  }
  const config = await projectConfig({ config: configFile, database: options.database })
  const record = existsSync(recordFile) ? parseRecord(readText(recordFile)) : undefined
  const { design, project } = await redesign(config, options, record)
  const gains = gainsOf(design, project, record)
  for (const line of remarksOn(design)) if (isNews(line, gains, record)) tell(line)

  const sdl = printSdl(gains, project.names.roots.length > 0).trim()
  const { members, imports } = sourceOf(gains)
  const isComplete = !sdl && Object.keys(members).length === 0
  const files = await sdlFiles(config)
  const sdlFile = files.find((file) => basename(file) === SDL_NAME) ?? files.at(-1)
  const [sdlText, configText] = [sdlFile, configFile].map(exactText)
  const extended = configText && extendConfig(configText, config, members, imports)
  if (!isComplete && (!record || !extended || sdlText === undefined)) {
    const why = record
      ? `${displayPath(extended ? (sdlFile ?? configFile) : configFile)} cannot be extended without changing a line`
      : `without a readable ${RECORD_NAME}, what is new cannot be told from what you removed`
    tell(`Nothing was written: ${why}. Add what you want of these lines.`)
    if (sdl) print(`# In the SDL:\n${sdl}\n`)
    const lines = [...(imports.size > 0 ? [importLine(imports)] : []), ...memberLines(members, '')]
    if (lines.length > 0) print(`// In ${displayPath(configFile)}:\n${lines.join('\n')}`)
    return
  }

  writing(folder, () => {
    if (sdl) writeFileSync(sdlFile!, appended(sdlText!, sdl))
    if (extended && extended !== configText) writeFileSync(configFile, extended)
    writeFileSync(recordFile, printRecord(design, record, gains.types))
  })
  print(isComplete ? 'The database has nothing new.' : summary(gains))
}

/** Infers with the names that the project uses, and in the scope of the earlier runs, unless the options give another. */
async function redesign(config: Config, options: Scope, record?: InitRecord) {
  const database = await connect(config)
  try {
    const catalog = await readCatalog(database)
    const project = await readProject(config, catalog, record)
    const include = options.include ?? record?.include
    const exclude = options.exclude ?? record?.exclude
    const prefix = options.prefix ?? (record ? record.prefix : sharedPrefix(catalog, { include, exclude }))
    return {
      project,
      design: await inferDesign(database, catalog, { include, exclude, prefix, existing: project.names }),
    }
  } finally {
    await database.close()
  }
}

/** Whether a remark is about something that the earlier runs did not see. */
function isNews(remark: string, { types }: Definitions, record?: InitRecord): boolean {
  const subject = remark.replace(/^(Left out (the foreign key )?|Note: )/, '')
  const isAbout = (label: string) => subject.startsWith(label) && /^[: ]/.test(subject.slice(label.length))
  return ![...types.keys()].map(tableLabel).some((label) => {
    const columns = record?.tables[label]?.columns
    return columns && (isAbout(label) || columns.some((column) => isAbout(`${label}.${column}`)))
  })
}

/** A file's text, if writing that text back gives the same bytes. */
function exactText(file?: string): string | undefined {
  if (!file) return undefined
  const bytes = readFileSync(file)
  return bytes.equals(Buffer.from(String(bytes))) && !bytes.includes(0) ? String(bytes) : undefined
}

function appended(text: string, more: string): string {
  const lines = `${text.endsWith('\n') ? '' : '\n'}\n${more}\n`
  return text + (text.includes('\r\n') ? lines.replaceAll('\n', '\r\n') : lines)
}

function summary({ types }: Definitions): string {
  const all = [...types.values()]
  const fields = all.filter((type) => type.isExisting).flatMap((type) => type.fields)
  const added = all.filter((type) => !type.isExisting)
  return `Added ${counted(added.length, 'type')}, and ${counted(fields.length, 'field')} to the types that were there. Next: joinery check`
}
