// Settings and column types of MySQL and MariaDB on which the checks for retyped columns must stay silent.
import { createGateway } from 'graphql-joinery'
import { Kysely, MysqlDialect, sql } from 'kysely'
import mysql from 'mysql2'
import { describe, expect, onTestFinished, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { mysqlEngines } from '../support/scratch.js'

if (mysqlEngines.length === 0) describe.skip('on MySQL and MariaDB', () => {})

describe.for(mysqlEngines)('on %s', (engine) => {
  const typeDefs =
    'type Query { posts: [Post!]! }  type Post { id: ID!  views: Int  live: Boolean  marks: String  body: String }'
  const app = fixture(engine, {
    sql: `create table posts (id int primary key, views int, live boolean, marks set('a', 'b') character set binary, body text);
      insert into posts values (1, 5, true, 'a', 'x'), (2, 7, true, 'b', 'x')`,
    typeDefs,
  })

  test('a SET without a character set is filtered by', async () => {
    expect((await app.data('{ posts(where: { marks: { eq: "a" } }) { id } }')).posts).toEqual(ids(1))
  })

  test.each([
    ['sql_mode', "''"],
    ['sql_safe_updates', '1'],
  ])('under %s = %s a write stores exactly its value, or nothing', async (setting, value) => {
    await app.database.run(`drop table if exists laxes;
      create table laxes (id int primary key, body text, price decimal(5, 2) unsigned, seen timestamp null, big bigint unsigned);
      insert into laxes (id) values (1)`)
    const onCreateConnection = (connection) => connection.executeQuery(sql.raw(`set ${setting} = ${value}`).compile(db))
    const db = new Kysely({
      dialect: new MysqlDialect({ pool: mysql.createPool(app.database.url), onCreateConnection }),
    })
    onTestFinished(() => db.destroy())
    const gateway = await app.open({
      database: db,
      typeDefs:
        'type Query { laxes: [Lax!]! }  type Lax { id: ID!  body: String  price: Decimal  seen: DateTime  big: BigInt }',
      types: { Lax: { table: 'laxes', mutations: true } },
    })
    const query = 'mutation ($input: LaxUpdate!) { row: updateLax(id: 1, input: $input) { big } }'
    for (const input of [{ body: 'я'.repeat(40_000) }, { price: '-5.00' }, { seen: '2140-01-01T00:00:00Z' }])
      expect((await gateway.execute({ query, variables: { input } })).errors[0].extensions.code).toBe('BAD_USER_INPUT')
    const input = { big: '18446744073709551615' }
    expect(await gateway.execute({ query, variables: { input } })).toEqual({ data: { row: input } })
    expect(await app.database.rows('select body, price, seen from laxes')).toEqual([
      { body: null, price: null, seen: null },
    ])
  })

  test('an order keeps its directions after a computed value that is constant or never null', async () => {
    const gateway = await app.open({
      typeDefs: 'type Query { posts: [Post!]! }  type Post { id: ID!  five: Int  even: Boolean }',
      types: { Post: { computed: { five: () => sql`2 + 3`, even: (row) => sql`${row.ref('id')} > 1` } } },
    })
    const query =
      '{ a: posts(orderBy: [{ even: DESC }]) { id } b: posts(orderBy: [{ five: ASC }, { id: DESC }]) { id } }'
    expect(await gateway.execute({ query })).toEqual({ data: { a: ids(2, 1), b: ids(2, 1) } })
  })

  test('sums and groups are read under ONLY_FULL_GROUP_BY', async () => {
    const onCreateConnection = (connection) =>
      connection.executeQuery(sql`set sql_mode = 'ONLY_FULL_GROUP_BY'`.compile(db))
    const db = new Kysely({
      dialect: new MysqlDialect({ pool: mysql.createPool(app.database.url), onCreateConnection }),
    })
    onTestFinished(() => db.destroy())
    const gateway = await createGateway({ database: db, typeDefs })
    onTestFinished(() => gateway.close())
    const query = '{ postsAggregate { sum { views } } postsGroups(by: [LIVE, BODY]) { key { live } avg { views } } }'
    expect(await gateway.execute({ query })).toEqual({
      data: { postsAggregate: { sum: { views: '12' } }, postsGroups: [{ key: { live: true }, avg: { views: 6 } }] },
    })
  })
})
