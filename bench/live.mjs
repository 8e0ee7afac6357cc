// Many subscribers of one field on PostgreSQL: the statements that they cost, and what a commit and other requests wait.
import './lib/production.mjs'
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { loadavg } from 'node:os'
import { json } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { createClient } from 'graphql-ws'
import WebSocket from 'ws'
import { number, readFlags, refuse } from './lib/flags.mjs'
import { count, figure, hardware, table, verdict } from './lib/report.mjs'
import { createScratch } from './lib/scratch.mjs'

const flags = readFlags(
  'POSTGRES_URL=... node bench/live.mjs [--subscribers N] [--sets N] [--seconds N] [--commits N] [--sockets]',
  {
    subscribers: { type: 'string', default: '10000' },
    sets: { type: 'string', default: '1000' },
    seconds: { type: 'string', default: '15' },
    commits: { type: 'string', default: '30' },
    sockets: { type: 'boolean' },
  },
)
const [subscribers, sets, seconds, commits] = ['subscribers', 'sets', 'seconds', 'commits'].map((name) =>
  number(flags, name, { least: 1 }),
)
if (!process.env.POSTGRES_URL) refuse('Set POSTGRES_URL.')
if (sets > subscribers) refuse('--sets may not pass --subscribers.')

const QUERY = `subscription ($room: Int!) {
  messages(where: { roomId: { eq: $room } }, orderBy: [{ id: DESC }], limit: 5) { id body author { name } }
}`
const PER_ROOM = 20
const TABLES = [
  { name: 'users', columns: { id: 'int', name: 'string' }, size: 100, row: (n) => [n, `user ${n}`] },
  {
    name: 'messages',
    columns: { id: 'int', room_id: 'int', author_id: 'int', body: 'string' },
    references: { author_id: 'users' },
    indexes: ['room_id, id'],
    size: sets * PER_ROOM,
    row: (n) => [n, n % sets, 1 + (n % 100), 'original'],
  },
]
const newestIn = (room) => sets * (PER_ROOM - 1) + (room || sets)

const machine = hardware()
const database = await createScratch('postgres')
let server
try {
  await database.load(TABLES)
  server = fork(new URL('lib/live-server.mjs', import.meta.url), [database.url, subscribers], {
    execArgv: ['--max-old-space-size=512', '--expose-gc'],
  })
  const thrown = once(process, 'uncaughtException').then(([error]) => Promise.reject(error))
  const exited = once(server, 'exit').then(([code]) => Promise.reject(new Error(`The server ended with ${code}.`)))
  await Promise.race([once(server, 'message').then(([url]) => measure(url)), exited, thrown])
} catch (error) {
  console.error(error)
  process.exitCode = 1
} finally {
  server?.kill('SIGKILL')
  await database.drop()
}
process.exit()

async function measure(url) {
  const agent = new Agent({ keepAlive: true })
  const post = async (body, accept, options) => {
    const headers = { 'content-type': 'application/json', accept }
    return (await once(request(url, { method: 'POST', headers, ...options }).end(JSON.stringify(body)), 'response'))[0]
  }
  const ask = async (query) => {
    const { errors } = await json(await post({ query }, 'application/json', { agent }))
    if (errors) throw new Error(errors[0].message)
  }
  const serverState = async (collect) => server.send({ collect }) && (await once(server, 'message'))[0]

  let onAnswer
  async function join(n) {
    const room = n % sets
    const body = { query: QUERY, variables: { room } }
    const next = ({ data, errors }) => {
      if (errors || data.messages[0].id !== String(newestIn(room))) throw new Error(`Room ${room} got a wrong answer.`)
      onAnswer(data.messages[0].body)
    }
    if (flags.sockets) {
      const client = createClient({ url, webSocketImpl: WebSocket, retryAttempts: 0 })
      client.subscribe(body, { next, error: (error) => console.error(error), complete() {} })
      return new Promise((resolve) => client.on('connected', resolve))
    }
    let rest = ''
    const response = await post(body, 'text/event-stream', { agent: false })
    response.on('data', (text) => {
      const lines = (rest + text).split('\n')
      rest = lines.pop()
      for (const line of lines) if (line.startsWith('data: ')) next(JSON.parse(line.slice(6)))
    })
  }
  /** Resolves when so many subscribers have this as their newest message. Any other answer is wrong, or a repeat. */
  const seenBy = (missing, expected) =>
    new Promise((resolve) => {
      onAnswer = (body) => {
        if (body !== expected || missing-- === 0) throw new Error(`An answer came that was not due: ${body}`)
        if (missing === 0) resolve()
      }
    })
  async function latencies(ms) {
    const times = []
    // At fixed times, so that a pause of the server counts for every request that meets it.
    const sent = Array.from({ length: ms / 20 }, (_, i) =>
      sleep(i * 20).then(async () => times.push(await timed(() => ask('{ user(id: 1) { name } }')))),
    )
    await Promise.all(sent)
    return times
  }

  await latencies(1_000)
  const alone = await latencies(3_000)
  let joined = 0
  const first = seenBy(subscribers, 'original')
  const joining = await timed(async () => {
    const joinRest = async () => {
      while (joined < subscribers) await join(joined++)
    }
    await Promise.all([first, ...Array.from({ length: 100 }, joinRest)])
  })

  await sleep(2_000)
  const before = await serverState()
  const beside = await latencies(seconds * 1_000)
  const after = await serverState()
  const intervals = (after.ms - before.ms) / 1_000
  const statements = (after.statements - before.statements) / intervals

  const one = []
  for (let i = 0; i < commits; i++) {
    const [room, body] = [(i * 37) % sets, `edit ${i}`]
    const write = () => ask(`mutation { updateMessage(id: ${newestIn(room)}, input: { body: "${body}" }) { id } }`)
    one.push(await timed(() => Promise.all([write(), seenBy(Math.ceil((subscribers - room) / sets), body)])))
    await sleep(500 + ((i * 370) % 1_000))
  }
  const all = []
  for (const body of ['first', 'second', 'third']) {
    const where = `{ id: { gt: ${sets * (PER_ROOM - 1)} } }`
    const write = () => ask(`mutation { updateMessages(where: ${where}, input: { body: "${body}" }, atMost: ${sets}) }`)
    all.push(await timed(() => Promise.all([write(), seenBy(subscribers, body)])))
    await sleep(2_000)
  }
  const { heap, peakRss } = await serverState(true)

  const megabytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MB`
  const row = (name, times) => {
    const at = (share) => figure(times.toSorted((a, b) => a - b)[Math.floor(share * (times.length - 1))])
    return { ms: name, Median: at(0.5), '95%': at(0.95), Longest: at(1) }
  }
  console.log(`${count(subscribers)} subscribers over ${flags.sockets ? 'graphql-ws' : 'SSE'}, ${count(sets)} sets of values
${database.version}, Node ${process.versions.node}, ${machine} and ${loadavg()[0].toFixed(1)} at the end

All had their first answer after ${figure(joining / 1_000)} s.
Statements an interval: ${statements.toFixed(1)} (${verdict('at most 20', statements <= 20)})
The server's CPU time an interval, with 50 other requests: ${figure((after.cpuMs - before.cpuMs) / intervals)} ms
Heap after a collection: ${megabytes(heap)} of 512; peak resident memory: ${megabytes(peakRss)}

${table([
  row('Another request, with no subscribers', alone),
  row('Another request, beside the subscribers', beside),
  row('From a mutation to the last subscriber of its set', one),
  row('From a mutation of every set to the last subscriber', all),
])}`)
}

async function timed(work) {
  const started = performance.now()
  await work()
  return performance.now() - started
}
