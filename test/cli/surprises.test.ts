// Data that its columns' names and types would lead inference to serve wrongly.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { engines, loginTo, scratch } from '../support/scratch.js'
import { folder, serve, succeeds } from './support.js'

describe.each(engines)('on %s', (engine) => {
  test('init serves every row and value, says what it noticed, and keeps sessions out', async () => {
    const database = await scratch(engine)
    onTestFinished(() => database.drop())
    const [level, span] = engine === 'postgres' ? ['smallint', '24:00:00'] : ['boolean', '25:30:00']
    await database.run(`
      create table items (id integer primary key, deleted_at bigint default 0, level ${level}, span time, constructor integer);
      insert into items values (1, 0, 1, '${span}', 7), (2, 0, 3, '08:00:00', 8);
      create view pairs as select a.id, b.id as other from items a, items b;
      create view copies as select id from items;
      create table sessions (id varchar(40) primary key, expires_at date)`)
    const cwd = folder()
    const { stderr } = await succeeds(['init', '--database', database.url], { cwd })
    expect(stderr).toMatch(/items.deleted_at is not null in live rows/)
    expect(stderr).toMatch(/pairs repeats its id/)
    expect(stderr).toMatch(/Left out \S*sessions/)

    const server = await serve([], { cwd })
    onTestFinished(() => server.stop())
    expect(await server.data('{ items { level span } pairsCount copy(id: 2) { id } }')).toEqual({
      items: [
        { level: 1, span },
        { level: 3, span: '08:00:00' },
      ],
      pairsCount: 4,
      copy: { id: '2' },
    })
    expect((await server.ask('{ pairsConnection { totalCount } }')).errors[0].message).toContain('Cannot query field')

    const query = 'query ($where: ItemWhere) { items(where: $where) { constructor } }'
    const body = JSON.stringify({ query, variables: { where: { id: { eq: 2 } } } })
    const answer = await fetch(server.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    expect(await answer.text()).toBe('{"data":{"items":[{"constructor":8}]}}')
  })

  test("Prisma's junctions are named by their types, and served under their letters too", async () => {
    const database = await scratch(engine)
    onTestFinished(() => database.drop())
    await database.create({
      Post: { columns: { id: 'int' }, rows: [{ id: 1 }] },
      Tag: { columns: { id: 'int' }, rows: [{ id: 2 }] },
      _PostToTag: {
        columns: { A: 'int references Post', B: 'int references Tag' },
        key: ['A', 'B'],
        rows: [{ A: 1, B: 2 }],
      },
    })
    const cwd = folder()
    await succeeds(['init', '--database', database.url], { cwd })
    const sdl = readFileSync(join(cwd, 'schema/schema.graphql'), 'utf8')
    expect(sdl).toContain('type Post {\n  id: ID!\n  tags: [Tag!]!\n}')

    const server = await serve(['--database', database.url], { cwd: folder() })
    onTestFinished(() => server.stop())
    expect(await server.data('{ posts { tags { posts { id } } bs { as { id } } } }')).toEqual({
      posts: [{ tags: [{ posts: [{ id: '1' }] }], bs: [{ as: [{ id: '1' }] }] }],
    })
  })
})

test.runIf(engines.includes('mariadb'))(
  "MariaDB's JSON is inferred for a user with grants on the table alone",
  async () => {
    const database = await scratch('mariadb')
    onTestFinished(() => database.drop())
    await database.create({ notes: { columns: { id: 'int', extra: 'json', body: 'longtext' } } })
    const cwd = folder()
    await succeeds(['init', '--database', await loginTo(database, 'select on notes')], { cwd })
    expect(readFileSync(join(cwd, 'schema/schema.graphql'), 'utf8')).toContain('  extra: JSON!\n  body: String!\n')
  },
)
