// Two `serve` processes that tell each other of their commits through a real Redis.
import { createRequire } from 'node:module'
import { expect, onTestFinished, test } from 'vitest'
import { startServe } from '../operations/support/serve.js'
import { lacks, startRedis } from '../operations/support/servers.js'
import { eventually } from '../operations/support/wait.js'
import { viaSse } from './clients.js'
import { bodies, COMMITS_ONLY, edit, NOTES, notesOn, sourceOf } from './notes.js'

const isMissing = lacks('redis-server', 'redis-cli')
const load = (name) => `(await import(${JSON.stringify(createRequire(import.meta.url).resolve(name))})).default`

async function start() {
  const redis = await startRedis()
  onTestFinished(redis.remove)
  const database = await notesOn('sqlite')
  // As by default, a command waits for some attempts to connect and is then rejected.
  const options = `{ host: '127.0.0.1', port: ${redis.port}, maxRetriesPerRequest: 2, retryStrategy: () => 10 }`
  const client = `new (${load('ioredis')})(${options}).on('error', () => {})`
  const events = `${load('@graphql-yoga/redis-event-target')}.createRedisEventTarget({ publishClient: ${client}, subscribeClient: ${client} })`
  const instance = ({ intervalMs }) =>
    startServe(sourceOf(database.url, `live: { intervalMs: ${intervalMs}, events: ${events} }`))
  const listeners = async () => Number((await redis.run('pubsub', 'numsub', 'joinery:commit')).split('\n')[1])
  return { redis, instance, listeners }
}

const ONE = 'subscription { note(id: 1) { body } }'

test.skipIf(isMissing)("a commit wakes the other instance's subscribers, also after Redis has restarted", async () => {
  const { redis, instance, listeners } = await start()
  const servers = await Promise.all([instance(COMMITS_ONLY), instance(COMMITS_ONLY)])
  const clients = await Promise.all(servers.map(({ url }) => viaSse(url, ONE)))
  for (const round of [1, 2]) {
    await eventually(listeners).toBe(2)
    for (const [i, server] of servers.entries()) {
      let writes = 0
      // The client that publishes may connect later than the one that listens.
      await eventually(async () => {
        await server.ask(edit(1, `${round} ${i} ${writes++}`))
        return clients[1 - i].last()?.data.note.body
      }).toMatch(`${round} ${i} `)
    }
    await redis.stop()
    await redis.start()
  }
  servers[0].child.kill('SIGTERM')
  expect(await servers[0].exited).toBe(0)
})

test.skipIf(isMissing)('while Redis is down, the processes live and the interval serves', async () => {
  const { redis, instance, listeners } = await start()
  await redis.stop()
  const [writer, reader] = await Promise.all([instance(COMMITS_ONLY), instance({ intervalMs: 50 })])
  const client = await viaSse(reader.url, NOTES)
  for (const body of ['x', 'y']) {
    expect((await writer.ask(edit(1, body))).errors).toBeUndefined()
    await client.sees(bodies(body, 'b'))
    for (const { log } of [writer, reader]) await eventually(log).toContain('live.events has failed')
  }
  await redis.start()
  await eventually(listeners).toBe(1)
  for (const server of [writer, reader]) expect(await server.status('/health')).toBe(200)
})
