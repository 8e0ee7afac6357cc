// Faults that need a database server to themselves.
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { startServe } from './support/serve.js'
import { lacks, startMariadb, startPostgres } from './support/servers.js'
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
} from './support/shop.js'
import { eventually } from './support/wait.js'

for (const [name, start, programs] of [
  ['PostgreSQL', startPostgres, ['initdb', 'postgres']],
  ['MariaDB', startMariadb, ['mariadb-install-db', 'mariadbd']],
]) {
  describe.skipIf(lacks(...programs))(name, () => {
    const database = {}
    beforeAll(async () => fillShop(Object.assign(database, await start())))
    afterAll(() => database.remove?.())

    test('a restart gives coded errors and turns /ready off, and service returns', async () => {
      const server = await startServe(shopConfig(database.url, `limits: { timeoutMs: ${NEVER} }`))
      // The second time a statement is prepared, which the server forgets when it stops.
      for (let i = 0; i < 3; i++) expect(await server.ask(QUICK)).toEqual(ITEMS)
      const slow = server.ask(ENDLESS)
      await eventually(() => running(database)).toBe(1)
      expect(await server.ask(QUICK)).toEqual(ITEMS)

      onTestFinished(() => database.start())
      await database.stop()
      expect(codeOf(await slow)).toBe('DATABASE_UNAVAILABLE')
      expect(codeOf(await server.ask(QUICK))).toBe('DATABASE_UNAVAILABLE')
      expect([await server.status('/ready'), await server.status('/health')]).toEqual([503, 200])

      await database.start()
      expect(await server.status('/ready')).toBe(200)
      for (let i = 0; i < 3; i++) expect(await server.ask(QUICK)).toEqual(ITEMS)
      expect(server.log()).not.toContain('sesame')
    })

    test('a server that takes no more connections from the user gives a coded error', async () => {
      const isPostgres = database.engine === 'postgres'
      await database.run(
        isPostgres
          ? 'create role single login connection limit 1; grant select on all tables in schema public to single'
          : `create user single@'127.0.0.1' with max_user_connections 1; grant select on shop.* to single@'127.0.0.1'`,
      )
      const { ask } = await openShop(Object.assign(new URL(database.url), { username: 'single', password: '' }).href)
      const open = await closeGate(database)
      const held = ask(GATED)
      await eventually(() => running(database)).toBe(1)
      expect(codeOf(await ask(QUICK))).toBe('DATABASE_UNAVAILABLE')
      await open()
      expect(codeOf(await held)).toBeUndefined()
      expect(await ask(QUICK)).toEqual(ITEMS)
    })

    if (name !== 'MariaDB') return
    test('a server that can prepare no more statements still answers', async () => {
      await database.run('set global max_prepared_stmt_count = 0')
      onTestFinished(() => database.run('set global max_prepared_stmt_count = default'))
      const { ask } = await openShop(database.url)
      expect(await ask('{ items(where: { name: { neq: "it\'s ?" } }) { name } }')).toEqual(ITEMS)
    })
  })
}
