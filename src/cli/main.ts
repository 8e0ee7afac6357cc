#!/usr/bin/env node
// Each command's code is imported when it runs, so that a server holds nothing of the others in memory.
import { readFileSync } from 'node:fs'
import { Command, InvalidArgumentError, Option } from 'commander'
import { EXIT, EXIT_CODES_HELP, exit, fail } from './exit.js'
import { withoutPasswords } from './output.js'

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'))

const program = new Command('joinery')
  .description('A GraphQL gateway that answers a nested selection with one SQL statement.')
  .version(version)
  .showHelpAfterError('(add --help for the usage)')
  .configureOutput({ writeErr: (text) => process.stderr.write(withoutPasswords(text)) })
  .addHelpText('after', EXIT_CODES_HELP)
  .exitOverride()

/** A command that works on a config, on a database, or on both. */
function projectCommand(name: string, description: string): Command {
  const command = program
    .command(name)
    .description(description)
    .option('-c, --config <file>', 'the config file (default: ./relations.config.ts)')
    .option('-d, --database <url>', "used instead of the config's; with no config, a read-only API is inferred from it")
  return withScope(command)
}

/** The options that shape what is inferred from a database. */
function withScope(command: Command): Command {
  const collect = (glob: string, globs: string[] = []) => [...globs, glob]
  return command
    .option('--include <glob>', "infer only from these tables, such as 'wp_*' or 'auth.*'; repeatable", collect)
    .option('--exclude <glob>', 'infer nothing from these tables; repeatable', collect)
    .option('--prefix <text>', 'leave this prefix of the tables out of inferred names')
}

projectCommand('serve', 'serve /graphql with GraphiQL, /health and /ready')
  .option('--host <host>', 'the address to listen on', host, '127.0.0.1')
  .option('-p, --port <number>', 'the port to listen on; 0 takes a free one', port, 4000)
  .option('--dev', 'show SQL and unmasked errors, and reload when the config or the SDL is edited')
  .action(async (options) => (await import('./commands/serve.js')).serveCommand(options))

withScope(program.command('init'))
  .description('write schema/ and relations.config.ts from a database')
  .option('-d, --database <url>', 'a URL or the path of a SQLite file (default: DATABASE_URL)')
  .option('-o, --out <folder>', 'where to write', '.')
  .option('--force', 'overwrite the files of an earlier run')
  .addOption(new Option('--update', 'add what the database has gained, and change no line').conflicts('force'))
  .action(async (options) => {
    if (options.update) return finish((await import('./commands/init-update.js')).updateCommand(options))
    return finish((await import('./commands/init.js')).initCommand(options))
  })

projectCommand('check', 'report every mapping error, missing index and stale path or closure row')
  .option('--strict', 'fail on a warning too')
  .action(async (options) => finish((await import('./commands/check.js')).checkCommand(options)))

projectCommand('explain', 'run a query and print its SQL')
  .argument('<file>', 'the file that holds the query, or - for stdin')
  .option('--variables <json>', 'its variables, as a JSON object or @FILE')
  .option('--context <json>', 'what policies and resolvers get, as a JSON object or @FILE')
  .option('--operation <name>', 'which operation, where the file holds several')
  .option('--analyze', "print the database's plan too")
  .action(async (file, options) => finish((await import('./commands/explain.js')).explainCommand(file, options)))

projectCommand('print-schema', 'print the served SDL, for code generators and editors').action(async (options) =>
  finish((await import('./commands/print-schema.js')).printSchemaCommand(options)),
)

projectCommand('types', 'write the declarations with which TypeScript checks the names in the config')
  .option('-o, --out <file>', 'where to write (default: joinery-env.d.ts, beside the config)')
  .action(async (options) => finish((await import('./commands/types.js')).typesCommand(options)))

projectCommand('rebuild', "fill a type's path column or closure table from its parent keys")
  .argument('<type>', 'a type whose @tree or @graph has a path or a closure')
  .action(async (type, options) => finish((await import('./commands/rebuild.js')).rebuildCommand(type, options)))

async function finish(command: Promise<void>): Promise<void> {
  await command
  await exit(EXIT.ok)
}

function port(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text)
  throw new InvalidArgumentError('A port is a whole number from 0 to 65535.')
}

/** Node reads an empty host, which is what an unset variable leaves, as every address. */
function host(text: string): string {
  if (text.trim()) return text.trim().replace(/^\[(.*)\]$/, '$1')
  throw new InvalidArgumentError('Give an address, such as 127.0.0.1 or 0.0.0.0.')
}

// A reader such as `head` may leave before the output has ended.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

await program.parseAsync().catch(fail)
