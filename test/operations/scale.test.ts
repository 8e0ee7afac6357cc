// Read replicas and poolers, with a real streaming standby and a real PgBouncer.
import { sql } from 'graphql-joinery'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { succeeds } from '../cli/support.js'
import { proxyTo } from './support/proxy.js'
import { startServe } from './support/serve.js'
import { lacks, startPgbouncer, startPostgres } from './support/servers.js'
import {
  closeGate,
  codeOf,
  ENDLESS,
  fillShop,
  GATED,
  ITEMS,
  NEVER,
  openShop,
  QUICK,
  running,
  shopConfig,
  typeDefs,
} from './support/shop.js'
import { eventually } from './support/wait.js'

describe.skipIf(lacks('initdb', 'postgres', 'pg_basebackup'))('PostgreSQL', () => {
  const primary = {}
  beforeAll(async () => fillShop(Object.assign(primary, await startPostgres())))
  afterAll(() => primary.remove?.())

  describe('with replicas', () => {
    const standbys = []
    beforeAll(async () => {
      for (let i = 0; i < 2; i++) standbys.push(await startPostgres({ primary }))
    })
    afterAll(() => Promise.all(standbys.map((standby) => standby.remove())))

    /** `Item.port` tells which server has answered. */
    async function open(config) {
      const shop = await openShop(primary.url, {
        replicas: standbys.map(({ url }) => url),
        typeDefs: [typeDefs, 'extend type Item { port: Int! }'],
        types: { Item: { computed: { port: () => sql`inet_server_port()` }, mutations: true } },
        ...config,
      })
      const answering = async () => {
        const ports = new Set()
        for (let i = 0; i < 4; i++) {
          const { data, errors } = await shop.ask('{ item(id: 1) { port } }')
          expect(errors).toBeUndefined()
          ports.add(data.item.port)
        }
        return ports
      }
      return { ...shop, answering }
    }
    const portsOf = (...servers) => new Set(servers.map(({ port }) => port))
    const stop = (server) => {
      onTestFinished(() => server.start())
      return server.stop()
    }

    test('queries are spread, go around a replica that is down, and return to it', async () => {
      const { answering } = await open()
      expect(await answering()).toEqual(portsOf(...standbys))
      await stop(standbys[0])
      expect(await answering()).toEqual(portsOf(standbys[1]))
      await stop(standbys[1])
      expect(await answering()).toEqual(portsOf(primary))
      await Promise.all(standbys.map((standby) => standby.start()))
      await eventually(answering).toEqual(portsOf(...standbys))
    })

    test('a replica may be down at start-up', async () => {
      await stop(standbys[0])
      const { answering } = await open()
      expect(await answering()).toEqual(portsOf(standbys[1]))
    })

    test('a query whose replica stops under it is run again elsewhere', async () => {
      const { ask } = await open({ replicas: [standbys[0].url], limits: { timeoutMs: NEVER } })
      const controller = new AbortController()
      const result = ask(ENDLESS, { signal: controller.signal })
      await eventually(() => running(standbys[0])).toBe(1)
      await stop(standbys[0])
      await eventually(() => running(primary)).toBe(1)
      controller.abort()
      await result
    })

    test('a replica that goes silent costs one request, and is used again when it answers', async () => {
      const proxy = await proxyTo(standbys[0].url)
      const { ask, answering } = await open({ replicas: [proxy.url], limits: { timeoutMs: 2_000 } })
      expect(await answering()).toEqual(portsOf(standbys[0]))
      proxy.silence()
      expect(codeOf(await ask(QUICK))).toBe('TIMEOUT')
      expect(await answering()).toEqual(portsOf(primary))
      proxy.heal()
      await eventually(answering).toEqual(portsOf(standbys[0]))
    })

    test('a query that times out does not take its replica out of turn', async () => {
      const config = { replicas: [standbys[0].url], preparedStatements: false, limits: { timeoutMs: 1_000 } }
      const { ask, answering } = await open(config)
      expect(codeOf(await ask(ENDLESS))).toBe('TIMEOUT')
      expect(await answering()).toEqual(portsOf(standbys[0]))
    })

    test('mutations and their results use the primary, however far the replicas lag', async () => {
      const { ask } = await open()
      for (const standby of standbys) {
        onTestFinished(() => standby.run('select pg_wal_replay_resume()'))
        await standby.run('select pg_wal_replay_pause()')
        await eventually(() => standby.rows('select pg_get_wal_replay_pause_state() s')).toEqual([{ s: 'paused' }])
      }
      expect(await ask('mutation { updateItem(id: 1, input: { stock: 99 }) { stock port } }')).toEqual({
        data: { updateItem: { stock: 99, port: primary.port } },
      })
      const stock = async () => (await ask('{ item(id: 1) { stock } }')).data.item.stock
      expect(await stock()).toBe(5)
      for (const standby of standbys) await standby.run('select pg_wal_replay_resume()')
      await eventually(stock).toBe(99)
    })

    test('while only the primary is down, queries are answered and /ready says so', async () => {
      const server = await startServe(shopConfig(primary.url, `replicas: ['${standbys[0].url}']`))
      await stop(primary)
      expect([await server.ask(QUICK), await server.status('/ready')]).toEqual([ITEMS, 200])
      await stop(standbys[0])
      expect([codeOf(await server.ask(QUICK)), await server.status('/ready')]).toEqual(['DATABASE_UNAVAILABLE', 503])
    })
  })

  describe.skipIf(lacks('pgbouncer')).each([
    ['the default config', '', {}],
    ['pgbouncer=true', '?pgbouncer=true', {}],
    ['preparedStatements: false', '', { preparedStatements: false }],
  ])('behind PgBouncer in transaction mode, with %s', (_, query, base) => {
    const pooler = {}
    beforeAll(async () => Object.assign(pooler, await startPgbouncer(primary)))
    afterAll(() => pooler.remove?.())
    const open = (config) => openShop(pooler.url + query, { ...base, ...config })

    test('requests that share one server connection each get their own answer', async () => {
      const { ask } = await open()
      const names = Array.from({ length: 60 }, (_, i) => (i % 3 ? 'bolt' : 'nut'))
      const query = 'query ($name: String) { items(where: { name: { eq: $name } }) { name } }'
      const results = await Promise.all(names.map((name) => ask(query, { variables: { name } })))
      expect(results).toEqual(names.map((name) => ({ data: { items: [{ name }] } })))
    })

    test('no setting and no prepared statement is left for other clients', async () => {
      const state = () =>
        pooler.rows(`select pg_backend_pid() as pid, (select count(*) from pg_prepared_statements) as prepared,
          array(select name || '=' || setting from pg_settings order by name) as settings`)
      const before = await state()
      const { ask } = await open({ types: { Item: { mutations: true } } })
      for (let i = 0; i < 3; i++) expect(await ask(QUICK)).toEqual(ITEMS)
      expect(codeOf(await ask('mutation { updateItem(id: 2, input: { stock: 8 }) { id } }'))).toBeUndefined()
      if (!query && !('preparedStatements' in base)) await succeeds(['check', '--database', pooler.url])
      expect(await state()).toEqual(before)
    })

    test("reads and mutations run under Joinery's settings", async () => {
      const settings = () =>
        sql`concat_ws(' ', current_setting('jit'), current_setting('statement_timeout'), current_setting('extra_float_digits'))`
      const { ask } = await open({
        limits: { timeoutMs: 12_345 },
        typeDefs: [typeDefs, 'extend type Item { settings: String! }'],
        types: { Item: { computed: { settings }, mutations: true } },
      })
      const item = { settings: 'off 12345ms 1' }
      expect(await ask('{ item(id: 1) { settings } }')).toEqual({ data: { item } })
      expect(await ask('mutation { item: updateItem(id: 2, input: { stock: 7 }) { settings } }')).toEqual({
        data: { item },
      })
    })

    test('a statement that fails leaves the connection usable', async () => {
      const { ask } = await open({ pool: { size: 1 }, types: { Item: { mutations: true } } })
      await primary.run('alter table items add constraint few check (stock < 1000)')
      onTestFinished(() => primary.run('alter table items drop constraint few'))
      expect(codeOf(await ask('mutation { updateItem(id: 2, input: { stock: 1000 }) { id } }'))).toBe('BAD_USER_INPUT')
      expect(await ask(QUICK)).toEqual(ITEMS)
    })

    test('the timeout ends the statement inside the database', async () => {
      const { ask } = await open({ limits: { timeoutMs: 500 } })
      expect(codeOf(await ask(ENDLESS))).toBe('TIMEOUT')
      await eventually(() => running(primary)).toBe(0)
      await eventually(() => ask(QUICK)).toEqual(ITEMS)
    })

    test('so it does for statements that were queued inside the pooler', async () => {
      const { ask } = await open({ limits: { timeoutMs: 500 } })
      await closeGate(primary)
      const results = await Promise.all([ask(GATED), ask(GATED), ask(GATED)])
      expect(results.map(codeOf)).toEqual(Array(3).fill('TIMEOUT'))
      await eventually(() => running(primary)).toBe(0)
      await eventually(() => ask(QUICK)).toEqual(ITEMS)
    })
  })
})
