import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { readText } from '../../config/read-text.js'
import { displayPath } from '../../config/sdl-files.js'
import { messageOf, SetupError } from '../../errors.js'
import { declarationsOf, HEADER } from '../declarations/declarations.js'
import { print } from '../output.js'
import { configPath, type ProjectOptions, withProject } from '../project.js'

const DEFAULT_NAME = 'joinery-env.d.ts'

export async function typesCommand(options: ProjectOptions & { readonly out?: string }): Promise<void> {
  const config = configPath(options)
  const file = resolve(options.out ?? resolve(config ? dirname(config) : '.', DEFAULT_NAME))
  const existing = existsSync(file) ? readText(file) : ''
  if (existing.trim() && !existing.includes(HEADER)) {
    throw new SetupError(`${displayPath(file)} was not written by this command. Name another file with --out.`)
  }
  const text = await withProject(options, declarationsOf)
  try {
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, text)
  } catch (error) {
    throw new SetupError(`Cannot write ${displayPath(file)}: ${messageOf(error)}`)
  }
  print(`Wrote ${displayPath(file)}`)
}
