// Faults that need a database server to themselves.
import { sql } from 'kysely'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { connect } from '../../src/db/connect.js'
import { startServe } from './support/serve.js'
import { lacks, lacksMysql, startMariadb, startMysql, startPostgres } from './support/servers.js'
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
import { warningsOf } from './support/warnings.js'

const lacksMariadb = lacks('mariadb-install-db', 'mariadbd')

for (const [name, start, isSkipped] of [
  ['PostgreSQL', startPostgres, lacks('initdb', 'postgres')],
  ['MariaDB', startMariadb, lacksMariadb],
  ['MySQL', startMysql, lacksMysql()],
]) {
  describe.skipIf(isSkipped)(name, () => {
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
      expect(server.log().match(/is unavailable: connect ECONNREFUSED/g)).toHaveLength(1)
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
      const log = vi.spyOn(console, 'error').mockImplementation(() => {})
      onTestFinished(() => log.mockRestore())
      const held = ask(GATED)
      await eventually(() => running(database)).toBe(1)
      for (let i = 0; i < 3; i++) expect(codeOf(await ask(QUICK))).toBe('DATABASE_UNAVAILABLE')
      expect(log.mock.calls).toEqual([
        [expect.stringMatching(/is unavailable: .*(too many connections|max_user_connections)/)],
      ])
      await open()
      expect(codeOf(await held)).toBeUndefined()
      expect(await ask(QUICK)).toEqual(ITEMS)
    })

    test.runIf(name === 'MySQL')(
      'a password that the server has not cached needs no TLS and no parameter',
      async () => {
        await database.run('flush privileges')
        await expect(openShop(`${database.url}?allowPublicKeyRetrieval=false`)).rejects.toThrow(/public key/)
        const { db } = await openShop(database.url)
        expect((await sql`show session status like 'Ssl_cipher'`.execute(db)).rows[0].Value).toBe('')
      },
    )

    test.runIf(name !== 'MySQL')('a server without TLS is refused to a URL that asks for TLS', async () => {
      for (const query of ['sslmode=require', 'sslaccept=strict', 'useSSL=true', 'tls=true', 'sslMode=PREFERRED']) {
        await expect(openShop(`${database.url}?${query}`), query).rejects.toThrow(/does not support/)
      }
      const stranger = Object.assign(new URL(database.url), { username: 'nobody' }).href
      await expect(openShop(stranger)).rejects.toThrow(/Access denied|does not exist/)
    })

    if (name === 'PostgreSQL') return
    test('under a global autocommit=0, a read leaves no transaction open', async () => {
      await database.run('set global autocommit = 0')
      onTestFinished(() => database.run('set global autocommit = 1'))
      const { ask, db } = await openShop(database.url)
      expect(await ask(QUICK)).toEqual(ITEMS)
      expect((await sql`select @@autocommit as commits`.execute(db)).rows).toEqual([{ commits: 1 }])
    })

    test('a server that can prepare no more statements still answers', async () => {
      await database.run('set global max_prepared_stmt_count = 0')
      onTestFinished(() => database.run('set global max_prepared_stmt_count = default'))
      const { ask } = await openShop(database.url)
      expect(await ask('{ items(where: { name: { neq: "it\'s ?" } }) { name } }')).toEqual(ITEMS)
    })
  })
}

test.skipIf(lacksMariadb).each([
  ['10.5.27-MariaDB', 'MariaDB 10.5.27, and Joinery needs 10.6 or later'],
  ['8.0.4', 'MySQL 8.0.4, and Joinery needs 8.0.19 or later'],
])('a server that reports the version %s gets a warning', async (version, warning) => {
  const server = await startMariadb({ flags: [`--version=${version}`] })
  onTestFinished(server.remove)
  const start = async () => (await connect({ database: server.url })).close()
  expect(await warningsOf(start)).toEqual([expect.stringContaining(warning)])
})
