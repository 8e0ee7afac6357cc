import { statSync } from 'node:fs'
import { join } from 'node:path'
import { readText } from '../config/read-text.js'

/** Reads the `.env` of each folder. A variable that is already set keeps its value, so the first folder wins. */
export async function loadEnv(folders: readonly string[]): Promise<void> {
  for (const folder of new Set(folders)) {
    const file = join(folder, '.env')
    // Python's virtual environments are often folders of this name.
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? true) continue
    const { parse } = await import('dotenv')
    for (const [name, value] of Object.entries(parse(readText(file)))) process.env[name] ??= value
  }
}
