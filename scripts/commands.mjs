// What the scripts that install the project elsewhere have in common.
import { execFile, execFileSync, spawnSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'

export const BINDING = 'build/Release/better_sqlite3.node'

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'))

function optionsFor(cwd, env) {
  // `npm run` describes this project in variables that would mislead an npm in another folder.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)|^NODE_TEST/.test(name))
  return { cwd, env: { ...Object.fromEntries(inherited), ...env }, encoding: 'utf8', maxBuffer: 2 ** 26 }
}

/** Runs a command and returns its standard output. It throws with all of the output if the command fails. */
export function run(cwd, [command, ...args], env = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, optionsFor(cwd, env))
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(' ')} failed in ${cwd}:\n${stdout}${stderr}`)
  return stdout
}

/** The same without blocking, for commands that may run side by side. */
export async function runAsync(cwd, [command, ...args], env = {}) {
  const { stdout } = await promisify(execFile)(command, args, optionsFor(cwd, env)).catch(
    ({ message, stdout = '' }) => {
      throw new Error(`In ${cwd}: ${message}\n${stdout}`)
    },
  )
  return stdout
}

/** Copies what a clone would hold if the working tree were committed as it is. */
export function copyProject(folder) {
  const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    encoding: 'utf8',
  })
  mkdirSync(folder, { recursive: true })
  for (const file of files.split('\0')) if (file && existsSync(file)) cpSync(file, join(folder, file))
  return folder
}
