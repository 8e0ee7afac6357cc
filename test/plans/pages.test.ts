import { hasOne } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { analyze, measure, numbers, within } from './work.js'

describe.each(engines)('the work for a page of 100,000 rows on %s', (engine) => {
  const app = fixture(engine, {
    sql: [
      numbers(engine, 100_000),
      'create table users (id integer primary key, score int not null, loose int not null, maybe int)',
      'create table posts (id integer primary key, user_id int not null)',
      'insert into users select n, n % 1000, n * 7 % 100000, nullif(n, 5) from numbers',
      'insert into posts select n, 100000 - n % 20000 from numbers where n <= 60000',
      'create index users_score on users (score, id)',
      'create index users_maybe on users (maybe)',
      'create index posts_user on posts (user_id)',
      analyze(engine, 'users', 'posts'),
    ].join(';'),
    typeDefs: `
      type Query { users: [User!]!  user(id: ID!): User }
      type User { id: ID!  score: Int!  loose: Int!  maybe: Int  posts: [Post!]!  latest: Post }
      type Post { id: ID!  user: User! }`,
    types: { User: { relations: { latest: hasOne('Post', { orderBy: [{ id: 'DESC' }] }) } } },
  })
  const children = 'id postsCount latest { id } posts(limit: 2) { user { postsConnection(last: 1) { nodes { id } } } }'

  test('a page by key builds the children of its own rows only', async () => {
    const { users } = await within(app, 1_000, `{ users(orderBy: [{ id: DESC }], limit: 10) { ${children} } }`)
    expect(users.map((user) => user.postsCount)).toEqual(Array(10).fill(3))
  })

  test.each([
    ['a sort without an index', 'users(orderBy: [{ loose: DESC }], limit: 10) { $ }'],
    ['an offset', 'users(offset: 95000, limit: 10) { $ }'],
    ['a connection', 'usersConnection(orderBy: [{ loose: ASC }], last: 10) { totalCount nodes { $ } }'],
  ])('with %s, children add no work for the rows off the page', async (_name, page) => {
    const { reads } = await measure(app, `{ ${page.replace('$', 'id')} }`)
    await within(app, reads + 1_000, `{ ${page.replace('$', children)} }`)
  })

  test('a page beside another root field stays a page', async () => {
    const query = `{ a: users(limit: 10) { ${children} } b: users(orderBy: [{ score: ASC }], limit: 10) { id } }`
    expect((await within(app, 1_000, query)).a).toHaveLength(10)
  })

  test('rows are found by key, alone and in a list', async () => {
    const query = '{ user(id: 99999) { postsCount } users(where: { id: { in: [5, 70000] } }) { id } }'
    expect(await within(app, 50, query)).toEqual({ user: { postsCount: 3 }, users: ids(5, 70_000) })
  })

  // The range starts at the cursor's score, so up to 100 rows with that score are passed over.
  test.each([
    ['id: ASC', 'first', 'after'],
    ['id: DESC', 'first', 'after'],
    ['id: ASC', 'last', 'before'],
    ['score: ASC', 'first', 'after'],
    ['score: ASC', 'last', 'before'],
    ['maybe: ASC', 'first', 'after'],
    ['maybe: ASC', 'last', 'before'],
  ])('a keyset page by %s with %s reads the index from its cursor', async (order, count, from) => {
    const orderBy = `orderBy: [{ ${order} }]`
    const middle = await app.data(`{
      usersConnection(${orderBy}, where: { id: { eq: 50500 } }) { pageInfo { endCursor } } }`)
    const cursor = middle.usersConnection.pageInfo.endCursor
    const query = `{ usersConnection(${orderBy}, ${count}: 10, ${from}: "${cursor}") { nodes { id } } }`
    const step = (order.startsWith('score') ? 1_000 : 1) * (order.endsWith('ASC') ? 1 : -1)
    const places = Array.from({ length: 10 }, (_, i) => (from === 'after' ? i + 1 : i - 10))
    expect((await within(app, 400, query)).usersConnection.nodes).toEqual(ids(...places.map((i) => 50_500 + i * step)))
  })
})
