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
import { summary } from './summary.mjs'
import { cpuMs, residentMb, watchBackends } from './usage.mjs'

/**
 * Seconds of warm-up, in the order of the run. Small responses come first: V8 needs thousands of requests to optimise
 * the HTTP path, and a process keeps the memory that a large response has taken.
 */
const WARM_UP = { W5: 7, W1: 3, W2: 1, W4: 1, W3: 1, W6: 1 }
/** Before each turn, to reopen connections and prepare statements. */
const REWARM_SECONDS = 0.5

const read = (relative) => readFileSync(new URL(relative, import.meta.url), 'utf8')
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value)

/** One cell for each server that can express the workload, once its answer has proved to be `expected`. */
async function checkedCells(servers, workload, expected) {
  const cells = []
  for (const server of servers) {
    const body = bodyFor(server.contender, workload)
    if (!body) continue
    const text = await server.post(body)
    const { reshape = (row) => row } = server.contender
    const { data, errors } = JSON.parse(text, (_key, value) => (isObject(value) ? reshape(value) : value))
    if (errors) throw new Error(`${server.id} failed on ${workload.id}: ${errors[0].message}`)
    assertSame(data, expected, `${server.id} ${workload.id} data`)
    cells.push({ server, body, bytes: Buffer.byteLength(text), rounds: [] })
  }
  console.error(`${workload.name}: the same answer from ${cells.map((cell) => cell.server.id).join(', ')}`)
  return cells
}

async function warm(cell, seconds) {
  if (options.warm > 0) await cell.server.load(cell, seconds * options.warm)
}

async function takeTurn(database, cell) {
  const { server } = cell
  await warm(cell, REWARM_SECONDS)
  const databaseCpu = await watchBackends(database, server.id)
  const cpuBefore = cpuMs(server.pid)
  const { requests, seconds } = await server.load(cell, options.seconds)
  return {
    requestsPerSecond: requests / seconds,
    serverCpuMs: (cpuMs(server.pid) - cpuBefore) / requests,
    databaseCpuMs: (await databaseCpu()) / requests,
    residentMb: residentMb(server.pid),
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
    cells.map(({ server, bytes, rounds }) => [server.id, { ...Object.fromEntries(medians(rounds)), bytes, rounds }]),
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

async function compare(database, servers) {
  const results = { ...setting(database), workloads: {} }
  await database.load(sampleTables())
  await database.rows(read('servers/postgraphile.sql'))
  await Promise.all(servers.map((server) => server.start(database.url)))

  const cells = {}
  const reference = createBaseline(database.url, loaderResolvers)
  try {
    for (const id of options.workloads) {
      cells[id] = await checkedCells(servers, workloads[id], await dataOf(reference, workloads[id].request))
      results.workloads[id] = {}
    }
  } finally {
    await reference.close()
  }
  if (options.check) return

  for (const id of Object.keys(WARM_UP)) if (cells[id]) results.workloads[id] = await measure(database, id, cells[id])
  console.log(summary(results))
  write(options.json, `${JSON.stringify(results, null, 2)}\n`)
  if (options.svg) write(options.svg, chart(results))
}

const database = await createScratch('postgres')
const servers = options.servers.map((id) => new ServerProcess(id, contenders[id]))
let closing
const close = () => (closing ??= Promise.all(servers.map((server) => server.stop())).then(database.drop))
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => close().then(() => process.exit(1)))
try {
  await compare(database, servers)
} catch (error) {
  if (!closing) throw error
} finally {
  await close()
}
