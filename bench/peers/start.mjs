// Installs the peers and Node 22 where they are missing, builds Joinery, and runs the comparison on that Node.
import { spawn, spawnSync } from 'node:child_process'
import { statSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { refuse } from '../lib/flags.mjs'
import { options } from './options.mjs'

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url))
const changed = (relative) => statSync(path(relative), { throwIfNoEntry: false })?.mtimeMs ?? 0
const NODE = 'node_modules/node/bin/node'

function npm(folder, ...args) {
  const { status } = spawnSync('npm', args, { cwd: path(folder), stdio: ['ignore', 2, 2] })
  if (status !== 0) refuse(`"npm ${args.join(' ')}" failed in ${path(folder)}.`)
}

if (!process.env.POSTGRES_URL) refuse('Set POSTGRES_URL to a server on which the benchmark may create a database.')
if (!options.check && spawnSync('wrk', ['--version']).error) refuse('Install wrk, which generates the load.')

if (!changed('../../node_modules')) npm('../..', 'ci')
if (!changed(NODE) || changed('package-lock.json') > changed('node_modules/.package-lock.json')) {
  // npm may run on an older Node than the peers do, and would warn of that for each of them.
  npm('.', 'ci', '--no-audit', '--no-fund', '--loglevel=error')
}
if (options.build) npm('../..', 'run', '--silent', 'build')

const child = spawn(path(NODE), [path('compare.mjs'), ...process.argv.slice(2)], { stdio: 'inherit' })
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal))
child.on('exit', (code) => process.exit(code ?? 1))
