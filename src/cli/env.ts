import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { readText } from '../config/read-text.js'

/** Reads the `.env` of each folder. A variable that is already set keeps its value, so the first folder wins. */
export async function loadEnv(folders: readonly string[]): Promise<void> {
  for (const folder of new Set(folders)) {
    for (const [name, value] of Object.entries(await readEnv(folder))) process.env[name] ??= value
  }
}

export async function readEnv(folder: string): Promise<Record<string, string>> {
  const file = join(folder, '.env')
  // Python's virtual environments are often folders of this name.
  if (!existsSync(file) || statSync(file).isDirectory()) return {}
  return (await import('dotenv')).parse(readText(file))
}
