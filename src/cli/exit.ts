import { CommanderError } from 'commander'
import { tell } from './output.js'

export const EXIT = { ok: 0, mistake: 1, usage: 2, database: 3, fault: 70 } as const

export const EXIT_CODES_HELP = `
Variables are also read from .env, beside the config and in the current folder.

Exit codes:
  ${EXIT.ok}   success
  ${EXIT.mistake}   a mistake in the config, the SDL, a URL or an operation, or a failed check
  ${EXIT.usage}   an unknown command, or a wrong option
  ${EXIT.database}   the database cannot be reached or read
  ${EXIT.fault}  a fault in Joinery itself`

/** Prints why a command failed, and returns its exit code. Only a fault of our own gets a stack trace. */
export function report(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage
  // By name, so that `--help` does not wait for graphql to load.
  if (error instanceof Error && error.name === 'SetupError') {
    tell(`joinery: ${error.message}`)
    return /^Cannot (connect to|read) the database /.test(error.message) ? EXIT.database : EXIT.mistake
  }
  tell(`joinery: ${(error instanceof Error && error.stack) || String(error)}`)
  return EXIT.fault
}

export function fail(error: unknown): Promise<never> {
  return exit(report(error))
}

/** Ends the process once its output is written. A config may hold timers or a pool that would keep it alive. */
export async function exit(code: number): Promise<never> {
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))))
  process.exit(code)
}
