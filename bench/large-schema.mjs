// Start-up and introspection of `joinery serve --database` on a generated SQLite schema, beside another build.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import Sqlite from 'better-sqlite3'
import { getIntrospectionQuery } from 'graphql'
import { number, readFlags } from './lib/flags.mjs'
import { count, factor, figure, hardware, table } from './lib/report.mjs'

const USAGE = `npm run bench:schema -- [flags]

  --tables N        the number of tables (default: 1099)
  --rounds N        starts of each build, interleaved (default: 3)
  --against FOLDER  another checkout, installed and built, to measure beside this one`

const flags = readFlags(USAGE, {
  tables: { type: 'string', default: '1099' },
  rounds: { type: 'string', default: '3' },
  against: { type: 'string' },
})
const tables = number(flags, 'tables', { least: 2 })
const rounds = number(flags, 'rounds', { least: 1 })
const REPEATS = 3
const PROBE = '{ thing0ItemsCount }'
/** Makes the server tell its CPU time, of all threads, when asked. */
const CPU_REPORTER = "data:text/javascript,process.on('message', () => process.send(process.cpuUsage()))"

/** Each table has one row, 10 columns of its own, and up to two foreign keys. Early tables are referred to most. */
function createDatabase(file) {
  const db = new Sqlite(file)
  db.transaction(() => {
    for (let n = 0; n < tables; n++) {
      const targets = n === 0 ? [] : [...new Set([n >> 1, n >> 3])]
      const keys = targets.map((target) => `, thing${target}_item_id integer references thing${target}_items (id)`)
      db.exec(`create table thing${n}_items (
        id integer primary key, name text not null, code varchar(20), note text, amount decimal(10, 2),
        quantity integer, position integer, active boolean, created_at timestamp, updated_at timestamp${keys.join('')});
        insert into thing${n}_items (name, amount, created_at) values ('First', 9.5, '2024-01-01 00:00:00')`)
    }
  })()
  db.close()
}

/** Counts the bytes of the answer without parsing it, so that the client holds up no probe. */
async function post(url, query) {
  const sent = request(url, { method: 'POST', headers: { 'content-type': 'application/json' } })
  const [response] = await once(sent.end(JSON.stringify({ query })), 'response')
  let bytes = 0
  for await (const chunk of response) {
    if (bytes === 0 && !chunk.toString('utf8', 0, 9).startsWith('{"data":{')) throw new Error(chunk.toString())
    bytes += chunk.length
  }
  return bytes
}

/** The longest that a small query waited while `work` ran. */
async function longestWait(url, work) {
  let isDone = false
  let longest = 0
  const probe = async () => {
    while (!isDone) {
      const started = performance.now()
      await post(url, PROBE)
      longest = Math.max(longest, performance.now() - started)
      await sleep(2)
    }
  }
  await Promise.all([probe(), work().finally(() => (isDone = true))])
  return longest
}

async function measure(root, file, introspects) {
  const started = performance.now()
  const args = ['--import', CPU_REPORTER, resolve(root, 'dist/cli/main.js'), 'serve', '--database', file, '--port', '0']
  const server = spawn(process.execPath, args, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit', 'ipc'] })
  const ended = once(server, 'exit')
  try {
    const { value: line } = await createInterface(server.stdout)[Symbol.asyncIterator]().next()
    if (!line) throw new Error(`The server of ${root} did not start.`)
    const [url] = /http:\S+/.exec(line)
    await post(url, PROBE)
    const wall = performance.now() - started
    server.send('cpu')
    const [{ user, system }] = await once(server, 'message')
    const start = { wall, cpu: (user + system) / 1000 }
    if (!introspects) return start
    let bytes
    const introspect = async () => (bytes = await post(url, getIntrospectionQuery()))
    const first = await longestWait(url, introspect)
    const repeats = []
    for (let n = 0; n < REPEATS; n++) repeats.push(await longestWait(url, introspect))
    return { ...start, bytes, first, repeated: Math.max(...repeats) }
  } finally {
    server.kill()
    await ended
  }
}

const median = (runs, key) => runs.map((run) => run[key]).sort((a, b) => a - b)[runs.length >> 1]

const folder = mkdtempSync(join(tmpdir(), 'joinery-bench-'))
try {
  const file = join(folder, 'large.db')
  createDatabase(file)
  console.log(
    `# ${count(tables)} tables\n\n- ${hardware()}\n- Node ${process.versions.node}; medians of ${rounds} starts\n`,
  )
  const builds = ['.', ...(flags.against ? [flags.against] : [])].map((root) => ({ root, runs: [] }))
  for (let round = 0; round < rounds; round++) {
    for (const { root, runs } of builds) runs.push(await measure(root, file, round === 0))
  }
  const relative = (runs, key) => factor(median(runs, key) / median(builds[0].runs, key))
  const rows = builds.map(({ root, runs }) => ({
    Build: root === '.' ? 'This one' : root,
    'To the first answer, ms': figure(median(runs, 'wall')),
    Ratio: relative(runs, 'wall'),
    'CPU, ms': figure(median(runs, 'cpu')),
    'CPU ratio': relative(runs, 'cpu'),
    'Introspection, MB': figure(runs[0].bytes / 1e6),
    'Longest wait in the first, ms': figure(runs[0].first),
    [`In ${REPEATS} repeats, ms`]: figure(runs[0].repeated),
  }))
  console.log(table(rows))
} finally {
  rmSync(folder, { recursive: true })
}
