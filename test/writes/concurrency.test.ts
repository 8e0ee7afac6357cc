import { createGateway, sql } from 'graphql-joinery'
import { beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { expected, hierarchies, STORAGES, stored } from './hierarchies.js'
import { reset, snapshot, world } from './world.js'

const outcome = ({ errors }) => errors?.[0].extensions.code ?? 'written'

/** A second gateway on the same database, as another instance would be. */
function second(app, config) {
  const other = {}
  beforeAll(async () => {
    const gateway = await createGateway({ typeDefs: config.typeDefs, types: config.types, database: app.database.url })
    other.ask = (query) => gateway.execute({ query })
    return gateway.close
  })
  return other
}

describe.each(engines)('concurrent changes to hierarchies on %s', (engine) => {
  const config = hierarchies(engine)
  const app = fixture(engine, config)
  const other = second(app, config)

  test.each([...STORAGES.slice(0, 4), { type: 'Plain' }])(
    'two moves of a $type that together close a cycle never both succeed',
    async (storage) => {
      const { type, edges } = storage
      const under = (parent) => (edges ? `parents: { attach: [{ id: ${parent} }] }` : `parent: { connect: ${parent} }`)
      for (let n = 10; n < 70; n += 10) {
        const create = (key, more = '') => `n${key}: create${type}(input: { id: ${key} ${more} }) { id }`
        await app.data(
          `mutation { ${create(n)} ${create(n + 1, under(n))} ${create(n + 2)} ${create(n + 3, under(n + 2))} }`,
        )
        const move = (key, parent) => `mutation { update${type}(id: ${key}, input: { ${under(parent)} }) { id } }`
        const answers = await Promise.all([app.ask(move(n, n + 3)), other.ask(move(n + 2, n + 1))])
        expect(answers.map(outcome).sort()).toEqual(['CYCLE', 'written'])
      }
      if (storage.table) expect(await stored(app.database, storage)).toEqual(await expected(app.database, storage))
    },
  )
})

describe.each(engines)('concurrent writes on %s', (engine) => {
  const app = fixture(engine, world)
  const other = second(app, world)
  beforeEach(() => reset(app.database, world.tables))

  test('attaches to one JSON array, from both of its ends, lose nothing', async () => {
    const keys = Array.from({ length: 16 }, (_, i) => i + 10)
    await app.database.run(`insert into tags (id, name) values ${keys.map((key) => `(${key}, 't${key}')`)}`)
    const answers = await Promise.all(
      keys.map((key) =>
        key % 2
          ? app.ask(`mutation { updateUser(id: 1, input: { likes: { attach: [{ id: ${key} }] } }) { id } }`)
          : other.ask(`mutation { updateTag(id: ${key}, input: { likedBy: { attach: [{ id: 1 }] } }) { id } }`),
      ),
    )
    expect(answers.map(outcome)).toEqual(keys.map(() => 'written'))
    expect((await app.data('{ users(limit: 1) { likesCount } }')).users).toEqual([{ likesCount: 16 }])
  })

  if (engine === 'sqlite') return

  /** Resolves once a statement of this database waits for a row lock, with the connection that it runs on. */
  const blocked = () =>
    vi.waitFor(
      async () => {
        const waiting = await app.database.rows(
          engine === 'postgres'
            ? "select pid as id from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'"
            : `select id from information_schema.processlist where db = database() and info like '%for update'
               and ${engine === 'mysql' ? 'time > 1' : 'time_ms > 100'} and id <> connection_id()`,
        )
        expect(waiting).toHaveLength(1)
        return waiting[0].id ?? waiting[0].ID
      },
      { timeout: 8_000 },
    )
  const twoRows =
    'mutation { updateUser(id: 1, input: { name: "x", posts: { update: [{ id: 1, input: { score: 5 } }] } }) { name } }'

  test('a deadlock is tried again', async () => {
    let answer
    await app.gateway.db.transaction().execute(async (rival) => {
      // InnoDB gives up the transaction that has changed less, and PostgreSQL the one that has waited longer.
      await sql`update posts set score = 1`.execute(rival)
      await sql`update tags set name = concat(name, '!')`.execute(rival)
      if (engine === 'postgres') await sql`set local deadlock_timeout = '30s'`.execute(rival)
      answer = app.ask(twoRows)
      await blocked()
      await sql`update users set name = 'rival' where id = 1`.execute(rival)
    })
    const { data, explained } = await answer
    expect(data).toEqual({ updateUser: { name: 'x' } })
    expect(explained.filter((statement) => /update .*users/.test(statement.sql))).toHaveLength(2)
  })

  test('a connection that is killed in mid-mutation leaves no part of the write', async () => {
    const before = await snapshot(app.database, world.tables)
    await app.gateway.db.transaction().execute(async (rival) => {
      await sql`select id from posts for update`.execute(rival)
      const answer = app.ask(twoRows)
      const victim = await blocked()
      await app.database.run(engine === 'postgres' ? `select pg_terminate_backend(${victim})` : `kill ${victim}`)
      expect(outcome(await answer)).toBe('DATABASE_UNAVAILABLE')
    })
    expect(await snapshot(app.database, world.tables)).toEqual(before)
    expect(outcome(await app.ask(twoRows))).toBe('written')
  })
})
