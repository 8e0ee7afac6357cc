// The server of live.mjs: `serve` with the default interval and pool, and a count of the subscribers' statements.
import { openCore } from '../../dist/core.js'
import { serve } from '../../dist/server/serve.js'

const [database, subscriptions] = process.argv.slice(2)
let statements = 0

const core = await openCore({
  database,
  typeDefs: `
    type Query { messages: [Message!]!  user(id: ID!): User }
    type Message { id: ID!  roomId: Int!  body: String!  author: User! }
    type User { id: ID!  name: String! }`,
  types: { Message: { mutations: ['update'] } },
  live: true,
  limits: { subscriptions: Number(subscriptions) },
  onStatement({ sql }) {
    if (sql.includes('"messages"')) statements++
  },
})
process.send((await serve(core, { host: '127.0.0.1', port: 0, dev: false })).url)

process.on('disconnect', () => process.exit())
process.on('message', ({ collect }) => {
  if (collect) globalThis.gc()
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage()
  const cpuMs = (userCPUTime + systemCPUTime) / 1_000
  process.send({
    statements,
    ms: performance.now(),
    cpuMs,
    heap: process.memoryUsage().heapUsed,
    peakRss: maxRSS * 1_024,
  })
})
