// Settings of a PostgreSQL database that differ from the defaults.
import { Kysely, PostgresDialect, sql } from 'kysely'
import pg from 'pg'
import { describe, expect, onTestFinished, test } from 'vitest'
import { unhurried } from '../../src/cli/project.js'
import { connect } from '../../src/db/connect.js'
import { engines } from '../support/scratch.js'
import { codeOf, openShop, QUICK, shopOn, typeDefs } from './support/shop.js'
import { warningsOf } from './support/warnings.js'

describe.runIf(engines.includes('postgres'))('on postgres', () => {
  const database = shopOn('postgres')

  async function setDefault(assignment) {
    const alter = `alter database ${new URL(database.url).pathname.slice(1)}`
    await database.run(`${alter} set ${assignment}`)
    onTestFinished(() => database.run(`${alter} reset all`))
  }

  function ownKysely() {
    const db = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: database.url }) }) })
    onTestFinished(() => db.destroy())
    return db
  }

  test.each([true, false])(
    'floats are paged exactly under extra_float_digits = 0, with preparedStatements: %s',
    async (preparedStatements) => {
      await setDefault('extra_float_digits = 0')
      await database.run(`create table weights (id int primary key, grams float8 not null);
      insert into weights select n, n / 3.0::float8 from generate_series(1, 5) n`)
      onTestFinished(() => database.run('drop table weights'))
      const weights = 'extend type Query { weights: [Weight!]! }  type Weight { id: ID!  grams: Float! }'
      const { ask } = await openShop(database.url, { preparedStatements, typeDefs: [typeDefs, weights] })
      const query = `query ($after: String) {
      page: weightsConnection(first: 1, after: $after, orderBy: [{ grams: ASC }]) { edges { cursor node { grams } } }
    }`
      let after
      for (const n of [1, 2, 3, 4, 5]) {
        const { data, errors } = await ask(query, { variables: { after } })
        expect(errors).toBeUndefined()
        expect(data.page.edges[0].node.grams).toBe(n / 3)
        after = data.page.edges[0].cursor
      }
    },
  )

  test("extra_float_digits = 0 gets a warning only on the application's Kysely instance", async () => {
    expect(await warningsOf(() => openShop(ownKysely()))).toEqual([])
    await setDefault('extra_float_digits = 0')
    expect(await warningsOf(() => openShop(database.url, { preparedStatements: false }))).toEqual([])
    expect(await warningsOf(() => openShop(ownKysely()))).toEqual([
      expect.stringContaining('SET extra_float_digits = 1'),
    ])
  })

  test("each connection has Joinery's settings beside the URL's own options", async () => {
    const { db } = await openShop(`${database.url}?options=-c%20work_mem%3D5MB`, { limits: { timeoutMs: 7_000 } })
    const read = sql`select pg_backend_pid() as pid, pg_sleep(0.2),
      concat_ws(' ', current_setting('jit'), current_setting('statement_timeout'), current_setting('work_mem')) as settings`
    const rows = (await Promise.all([1, 2, 3].map(() => read.execute(db)))).map((result) => result.rows[0])
    expect(new Set(rows.map(({ pid }) => pid)).size).toBeGreaterThan(1)
    expect(rows.map(({ settings }) => settings)).toEqual(Array(3).fill('off 7s 5MB'))
  })

  test('withSchema() gets a warning', async () => {
    expect(await warningsOf(() => openShop(ownKysely().withSchema('acme')))).toEqual([
      expect.stringContaining('withSchema() has no effect'),
    ])
  })

  test.each([
    ['3s', '3s'],
    ['1min', '10s'],
  ])(
    "a server's statement_timeout of %s becomes %s, except for a command that reads whole tables",
    async (given, kept) => {
      await setDefault(`statement_timeout = '${given}'`)
      const { db } = await openShop(database.url)
      expect((await sql`show statement_timeout`.execute(db)).rows).toEqual([{ statement_timeout: kept }])
      const command = await connect(unhurried({ database: database.url }))
      onTestFinished(() => command.close())
      expect((await command.setUp((link) => link.query('show statement_timeout', []))).rows).toEqual([
        { statement_timeout: '1h' },
      ])
    },
  )

  test("pg's query_timeout does not hide a statement's error", async () => {
    const { ask } = await openShop(`${database.url}?query_timeout=30000`)
    await database.run('alter table items rename name to title')
    onTestFinished(() => database.run('alter table items rename title to name'))
    expect(codeOf(await ask(QUICK))).toBe('INTERNAL_SERVER_ERROR')
  })

  test('a server that reports the version 11 gets a warning', async () => {
    await database.run(`create function public.current_setting(text) returns text language sql
      as $$ select case $1 when 'server_version' then '11.22 (Debian)' else pg_catalog.current_setting($1) end $$`)
    onTestFinished(() => database.run('drop function public.current_setting(text)'))
    await setDefault('search_path = public, pg_catalog')
    expect(await warningsOf(() => openShop(database.url))).toEqual([
      expect.stringContaining('PostgreSQL 11.22, and Joinery needs 12 or later'),
    ])
  })
})
