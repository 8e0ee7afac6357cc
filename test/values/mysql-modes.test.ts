// Settings and column types of MySQL and MariaDB on which the checks for retyped columns must stay silent.
import { createGateway } from 'graphql-joinery'
import { Kysely, MysqlDialect, sql } from 'kysely'
import mysql from 'mysql2'
import { describe, expect, onTestFinished, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { mysqlEngines } from '../support/scratch.js'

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
