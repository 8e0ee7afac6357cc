import { hasMany } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

describe.each(engines)('keys on %s', (engine) => {
  const caseless = { sqlite: 'text collate nocase', postgres: 'citext', mysql: 'varchar(9) collate utf8mb4_general_ci' }
  const app = fixture(engine, {
    sql: `${engine === 'postgres' ? 'create extension citext;' : ''}
      create table posts (id integer primary key, folder_id ${caseless[familyOf(engine)]});
      create table folders (id ${caseless[familyOf(engine)]} primary key, parent_id ${caseless[familyOf(engine)]});
      insert into posts values (0, 'top'), (1, 'TOP'), (2, 'Low');
      insert into folders values ('Top', 'LOW'), ('mid', 'TOP'), ('low', 'MID')`,
    typeDefs: `
      type Query { post(id: ID!): Post  posts(id: [ID!]): [Post!]!  folder(id: ID!): Folder }
      type Post { id: ID!  folder: Folder }
      type Folder @tree { id: ID!  posts: [Post!]!  batched: [Post!]! }`,
    types: { Folder: { relations: { batched: hasMany('Post', { strategy: 'batch' }) } } },
  })

  test.each([
    '1abc',
    'abc',
    '',
    ' 1',
    '1 ',
    '1.0',
    '1e0',
    '0x1',
    '-0',
    '1\0',
    '١',
    '18446744073709551617',
    '4294967297',
  ])('%j names no row with an integer key', async (id) => {
    const query =
      'query ($id: ID!) { post(id: $id) { id } posts(id: [$id, 2]) { id } postsCount(where: { id: { neq: $id } }) }'
    expect(await app.data(query, { id })).toEqual({ post: null, posts: ids(2), postsCount: 3 })
  })

  test('a key without case links its other spellings, joined and batched alike', async () => {
    const data = await app.data('{ folder(id: "tOP") { id posts { id } batched { id } } posts { folder { id } } }')
    expect(data).toEqual({
      folder: { id: 'Top', posts: ids(0, 1), batched: ids(0, 1) },
      posts: ids('Top', 'Top', 'low').map((folder) => ({ folder })),
    })
  })

  test('a cycle through other spellings ends, and paths hold the keys of the rows', async () => {
    const { posts } = await app.data(`{ posts(limit: 2) { folder {
      ancestors { id }
      descendantsConnection(order: DEPTH_FIRST, includeSelf: true) { edges { path } }
    } } }`)
    const edges = [['Top'], ['Top', 'mid'], ['Top', 'mid', 'low']].map((path) => ({ path }))
    const folder = { ancestors: ids('low', 'mid', 'Top'), descendantsConnection: { edges } }
    expect(posts).toEqual([{ folder }, { folder }])
  })
})
