// Starts the servers on one scratch database, compares their answers, and puts them under load in turns.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { loaderResolvers } from '../baseline/loaders.mjs'
import { createBaseline } from '../baseline/server.mjs'
import { sampleTables } from '../data/sample.mjs'
import { workloads } from '../data/workloads.mjs'
import { assertSame, dataOf } from '../lib/answers.mjs'
import { inTurn, median } from '../lib/measure.mjs'
import { figure, hardware } from '../lib/report.mjs'
import { createScratch } from '../lib/scratch.mjs'
import { chart } from './chart.mjs'
import { bodyFor, contenders } from './contenders.mjs'
import { options } from './options.mjs'
import { CONNECTIONS, ServerProcess } from './server-process.mjs'
import { suites } from './suites.mjs'
import { summary } from './summary.mjs'
import { cpuMs, peakMb, watchBackends } from './usage.mjs'
import { numbered } from './writes.mjs'

/**
 * Seconds of warm-up, in the order of the run. Small responses come first: V8 needs thousands of requests to optimise
 * the HTTP path, and a process keeps the memory that a large response has taken.
 */
const WARM_UP = { W5: 7, W1: 3, W2: 1, W4: 1, W3: 1, W6: 1, create: 5, update: 3, delete: 3 }
/** Before each turn, to reopen connections and prepare statements. */
const REWARM_SECONDS = 0.5

const read = (relative) => readFileSync(new URL(relative, import.meta.url), 'utf8')
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

async function answerOf(server, body, headers) {
  const text = await server.post(numbered(body), headers)
  const { reshape = (row) => row } = server.contender
  const { data, errors } = JSON.parse(text, (_key, value) => (isObject(value) ? reshape(value) : value))
  if (errors) throw new Error(`${server.id} failed on ${body}: ${errors[0].message}`)
  return { data, bytes: Buffer.byteLength(text) }
}

/** One cell for each server that can express the workload, once its answer has proved to be `expected`. */
async function checkedCells(database, servers, workload, expected) {
  const { reset, effect } = workload
  const cells = []
  for (const server of servers) {
    const body = bodyFor(server.contender, workload)
    if (!body) continue
    await reset?.(database, 0)
    const { data, bytes } = await answerOf(server, body)
    assertSame(data, expected, `${server.id} ${workload.id} data`)
    if (effect) assertSame(await database.rows(effect.sql), effect.rows, `${server.id} ${workload.id} rows`)
    cells.push({ server, body, bytes, reset: (seconds) => reset?.(database, seconds), rounds: [] })
  }
  console.error(`${workload.name}: the same answer from ${cells.map((cell) => cell.server.id).join(', ')}`)
  return cells
}

/** The policies admit every row under load, so this shows that they apply. */
async function checkPolicies(suite, server) {
  const { W5 } = workloads
  const { data } = await answerOf(server, bodyFor(server.contender, W5), suite.headers(W5.request.variables.id))
  assertSame(data, { post: null }, `${server.id}, for a viewer who may not see the post: data`)
}

async function warm(cell, seconds) {
  if (options.warm === 0) return
  await cell.reset(seconds * options.warm)
  await cell.server.load(cell, seconds * options.warm)
}

async function takeTurn(database, cell) {
  const { server } = cell
  await warm(cell, REWARM_SECONDS)
  await cell.reset(options.seconds)
  const databaseCpu = await watchBackends(database, server.id)
  const cpuBefore = cpuMs(server.pid)
  const { requests, seconds } = await server.load(cell, options.seconds)
  return {
    requestsPerSecond: requests / seconds,
    serverCpuMs: (cpuMs(server.pid) - cpuBefore) / requests,
    databaseCpuMs: (await databaseCpu()) / requests,
  }
}

async function measure(database, id, cells) {
  for (const cell of cells) await warm(cell, WARM_UP[id])
  for (let round = 0; round < options.rounds; round++) {
    for (const cell of inTurn(cells, round * Math.ceil(cells.length / options.rounds))) {
      const turn = await takeTurn(database, cell)
      cell.rounds.push(turn)
      console.error(`  ${id}, round ${round + 1}, ${cell.server.id}: ${figure(turn.requestsPerSecond)} a second`)
    }
  }
  const medians = (rounds) => Object.keys(rounds[0]).map((key) => [key, median(rounds.map((round) => round[key]))])
  return Object.fromEntries(
    cells.map(({ server, bytes, rounds }) => [
      server.id,
      { ...Object.fromEntries(medians(rounds)), peakMb: peakMb(server.pid), bytes, rounds },
    ]),
  )
}

function setting(database) {
  const packages = Object.keys(JSON.parse(read('package.json')).dependencies)
  const versionOf = (name) => JSON.parse(read(`node_modules/${name}/package.json`)).version
  return {
    hardware: hardware(),
    database: database.version,
    versions: Object.fromEntries(packages.map((name) => [name, versionOf(name)])),
    connections: CONNECTIONS,
    seconds: options.seconds,
    rounds: options.rounds,
  }
}

function write(file, text) {
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, text)
  console.error(`Wrote ${file}`)
}

/** For each workload, the figures of each server. */
async function runSuite(database, suite, servers, ids) {
  if (suite.sql) await database.rows(suite.sql)
  await Promise.all(servers.map((server) => server.start(database.url)))
  for (const server of servers) if (server.contender.hasPolicies) await checkPolicies(suite, server)

  const cells = {}
  const reference = createBaseline(database.url, loaderResolvers)
  try {
    for (const id of ids) {
      const workload = suite.workloads[id]
      const expected = workload.expected ?? (await dataOf(reference, workload.request))
      cells[id] = await checkedCells(database, servers, workload, expected)
    }
  } finally {
    await reference.close()
  }
  const measured = Object.fromEntries(ids.map((id) => [id, {}]))
  if (options.check) return measured
  for (const id of Object.keys(WARM_UP)) if (cells[id]) measured[id] = await measure(database, id, cells[id])
  return measured
}

async function compare(database) {
  const results = { ...setting(database), suites: {} }
  await database.load(sampleTables())
  await database.rows(read('servers/postgraphile.sql'))
  for (const [name, suite] of Object.entries(suites)) {
    const chosen = suite.servers.filter((id) => options.servers.includes(id))
    const ids = options.workloads.filter((id) => suite.workloads[id])
    if (closing || !options.suites.includes(name) || chosen.length === 0 || ids.length === 0) continue
    running = chosen.map((id) => new ServerProcess(id, contenders[id], suite.headers()))
    results.suites[name] = await runSuite(database, suite, running, ids)
    await stopServers()
  }
  if (options.check) return

  console.log(summary(results))
  write(options.json, `${JSON.stringify(results, null, 2)}\n`)
  if (options.svg && results.suites.reads) write(options.svg, chart(results))
}

const database = await createScratch('postgres')
let running = []
let closing
const stopServers = () => Promise.all(running.map((server) => server.stop()))
const close = () => (closing ??= stopServers().then(database.drop))
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => close().then(() => process.exit(1)))
try {
  await compare(database)
} catch (error) {
  if (!closing) throw error
} finally {
  await close()
}
