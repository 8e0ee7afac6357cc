import { graphql, parse, subscribe } from 'graphql'
import { belongsToMany, useJoinery } from 'graphql-joinery'
import { createSchema, createYoga } from 'graphql-yoga'
import { describe, expect, onTestFinished, test } from 'vitest'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { gid, post, tag, topic, typeDefs, types, user, withIds, world } from './world.js'

const plain = (result) => JSON.parse(JSON.stringify(result))

/** The data, on which the fast path, the executor and the writer of bytes must agree. */
async function everyWay(f, changes, query, variables, context = {}) {
  const gateway = await f.open(changes)
  const { tables: _, ...config } = world
  const yoga = createYoga({ context, plugins: [useJoinery({ ...config, ...changes, database: f.database.url })] })
  onTestFinished(() => yoga.dispose())
  const init = { method: 'POST', headers: { 'content-type': 'application/json' } }
  const fast = plain(await gateway.execute({ query, variables, context }))
  expect(fast.errors).toBeUndefined()
  const { schema } = gateway
  expect(
    plain(await graphql({ schema, source: query, variableValues: variables, contextValue: { ...context } })),
  ).toEqual(fast)
  const response = await yoga.fetch('http://localhost/graphql', { ...init, body: JSON.stringify({ query, variables }) })
  expect(await response.json()).toEqual(fast)
  return fast.data
}

const MALFORMED = [
  '1',
  '',
  'Post:1',
  `${post(1)}=`,
  ` ${post(1)}`,
  post('01'),
  post('1 '),
  post('x'),
  post(''),
  post('9'.repeat(30)),
  post('1\0'),
]

describe.each(engines)('global ids on %s', (engine) => {
  const f = fixture(engine, world)

  test('the format is unpadded base64url of Type:key, and other ID fields stay plain', async () => {
    expect(await everyWay(f, {}, '{ post(id: "UG9zdDox") { id authorId author { id } } }')).toEqual({
      post: { id: 'UG9zdDox', authorId: '1', author: { id: 'VXNlcjox' } },
    })
  })

  test('nodes answers ids of several types in order, in one statement', async () => {
    const query =
      'query ($ids: [ID!]!) { nodes(ids: $ids) { __typename id ... on User { posts { id } } ... on Post { title } } }'
    const ids = [post(3), user(1), post(9), post(4), post(5), tag(1), post(3), gid('Query', 1), gid('constructor', 1)]
    const three = { __typename: 'Post', id: post(3), title: 'three' }
    const ada = { __typename: 'User', id: user(1), posts: withIds(post(1), post(2)) }
    expect(await everyWay(f, {}, query, { ids })).toEqual({
      nodes: [three, ada, null, null, null, { __typename: 'Tag', id: tag(1) }, three, null, null],
    })
    expect((await f.ask(query, { ids })).statements).toBe(1)
    expect(await f.data(query, { ids: [] })).toEqual({ nodes: [] })
    expect((await f.data(query, { ids: [post(5)] }, { isAdmin: true })).nodes[0].title).toBe('secret')
    const small = await f.open({ limits: { listSize: 3 } })
    expect((await small.execute({ query, variables: { ids } })).errors[0].extensions.code).toBe('LIMIT_EXCEEDED')
  })

  test('a cached plan serves each id its own row, and none for a malformed, foreign, trashed or hidden one', async () => {
    const cases = [post(1), post(2), user(1), post(3), ...MALFORMED, post(4), post(5), post(1)]
    const queries = [
      'post(id: $id) { id }',
      'posts(id: [$id]) { id }',
      'posts(where: { id: { eq: $id } }) { id }',
      'posts(where: { id: { in: [$id] } }) { id }',
      'node(id: $id) { ... on Post { id } }',
    ].map((field) => [`query ($id: ID!) { found: ${field} }`, (id) => ({ id })])
    queries.push(
      ['query ($ids: [ID!]) { found: posts(id: $ids) { id } }', (id) => ({ ids: [id, '2'] })],
      ['query ($where: PostWhere) { found: posts(where: $where) { id } }', (id) => ({ where: { id: { in: [id] } } })],
    )
    for (const [query, variables] of queries) {
      for (const id of cases) {
        const { found } = await f.data(query, variables(id))
        const expected = [1, 2, 3].map(post).filter((one) => one === id)
        expect(
          [found].flat().flatMap((row) => row?.id ?? []),
          `${query} ${id}`,
        ).toEqual(expected)
      }
    }
  })

  test('comparisons go by the key', async () => {
    const keys = async (id) =>
      (await f.data('query ($id: IDFilter) { posts(where: { id: $id }) { id } }', { id })).posts
    expect(await keys({ gt: post(1) })).toEqual(withIds(post(2), post(3)))
    expect(await keys({ gt: user(1) })).toEqual([])
    expect(await keys({ gt: post(2) })).toEqual(withIds(post(3)))
    expect(await keys({ gte: post(2), lte: post(2) })).toEqual(withIds(post(2)))
    expect(await keys({ lt: '3' })).toEqual([])
    expect(await keys({ neq: post(1), notIn: [post(2), '3', user(3)], isNull: false })).toEqual(withIds(post(3)))
    const or = Array.from({ length: 20 }, (_, i) => ({ id: { eq: post(i + 3) } }))
    expect(await f.data('query ($or: [PostWhere!]) { posts(where: { or: $or }) { id } }', { or })).toEqual({
      posts: withIds(post(3)),
    })
  })

  test('filters through relations take the id of the related type, and the config keeps plain keys', async () => {
    expect(
      await f.data(`{
        byAuthor: posts(where: { author: { id: { eq: "${user(2)}" } } }) { id }
        byKey: posts(where: { authorId: { eq: 2 } }) { id }
        byTag: posts(where: { tags: { some: { id: { eq: "${tag(1)}" } } } }) { id }
        scoped: posts(where: { scopes: [first] }) { id }
        likes(where: { subject: { User: { id: { eq: "${user(1)}" } }, Post: { id: { eq: "${user(1)}" } } } }) { subject { ... on Node { id } } }
        users(limit: 1) { posts(id: "${post(2)}") { id } postsCount(id: "2") tags { id } }
        numbered(id: 2) { id }
      }`),
    ).toEqual({
      byAuthor: withIds(post(3)),
      byKey: withIds(post(3)),
      byTag: withIds(post(1)),
      scoped: withIds(post(1)),
      likes: [{ subject: { id: user(1) } }],
      users: [{ posts: withIds(post(2)), postsCount: 0, tags: withIds(tag(2)) }],
      numbered: { id: post(2) },
    })
  })

  test('aggregates, group keys and having', async () => {
    const query = `{
      postsAggregate { min { id authorId } max { id } }
      none: postsAggregate(id: []) { min { id } }
      byId: postsGroups(by: [ID], having: { min: { id: { gt: "${post(2)}" } } }) { key { id } }
      byAuthor: postsGroups(by: [AUTHOR_ID], having: { max: { id: { in: ["${post(2)}", "3"] } } }) { key { id authorId } }
    }`
    expect(await everyWay(f, {}, query)).toEqual({
      postsAggregate: { min: { id: post(1), authorId: '1' }, max: { id: post(3) } },
      none: { min: { id: null } },
      byId: [{ key: { id: post(3) } }],
      byAuthor: [{ key: { id: null, authorId: '1' } }],
    })
  })

  test('walks and connections below node, with path, pathOf and subtree', async () => {
    const query = `{
      node(id: "${topic(1)}") { ... on Topic {
        subtree(fields: [ID], maxDepth: 1)
        descendantsConnection(order: DEPTH_FIRST) { totalCount edges { path pathOf(field: ID) node { id } } }
        descendants(follow: { id: { neq: "${topic(3)}" } }) { id }
      } }
      nodes(ids: ["${topic(3)}", "${user(1)}", "${topic(2)}"]) {
        ... on Topic { ancestors { id } }
        ... on User { postsConnection(first: 1) { nodes { id } pageInfo { hasNextPage } } }
      }
      topicsTree(from: { id: { eq: "${topic(2)}" } }) { edges { path } }
    }`
    const edge = (...keys) => ({
      path: keys.map(topic),
      pathOf: keys.map(topic).join('/'),
      node: { id: topic(keys.at(-1)) },
    })
    expect(await everyWay(f, {}, query)).toEqual({
      node: {
        subtree: { id: topic(1), children: withIds(topic(2)) },
        descendantsConnection: { totalCount: 2, edges: [edge(2), edge(2, 3)] },
        descendants: withIds(topic(2)),
      },
      nodes: [
        { ancestors: withIds(topic(2), topic(1)) },
        { postsConnection: { nodes: withIds(post(1)), pageInfo: { hasNextPage: true } } },
        { ancestors: withIds(topic(1)) },
      ],
      topicsTree: { edges: [{ path: [topic(2)] }, { path: [topic(2), topic(3)] }] },
    })
    expect((await f.ask(query)).statements).toBe(1)
  })

  test('a request that may not read an id finds no node by it', async () => {
    const gateway = await f.open({
      types: { ...types, Tag: { fieldPolicy: { id: ({ isAdmin }) => isAdmin === true } } },
    })
    const ask = async (query, context) => plain(await gateway.execute({ query, context }))
    const query = `{ node(id: "${tag(1)}") { ... on Tag { name } } }`
    expect(await ask(query, { isAdmin: true })).toEqual({ data: { node: { name: 'sql' } } })
    expect(await ask(query, {})).toEqual({ data: { node: null } })
    expect((await ask('{ tags { id } }', {})).errors[0].extensions.code).toBe('FORBIDDEN')
  })

  test('resolvers, loaders and queries have plain keys, and get arguments as they were sent', async () => {
    const changes = {
      typeDefs: `${typeDefs}
        extend type Query { made: [Post!]!  loaded: Post  echo(id: ID!): ID  mine(id: ID!): [Post!]!  any: Node }
        extend type Post { key: String!  later: String!  same: Post! }`,
      queries: { mine: ({ args }) => ({ where: { id: { eq: args.id === post(1) ? 3 : 2 } } }) },
      resolvers: {
        Query: {
          made: () => [{ id: 2 }, { id: '3', title: 'own' }],
          loaded: (_, __, { joinery }, info) => joinery.load(info, { where: { id: { eq: 2 } } }),
          echo: (_, { id }) => id,
          any: () => ({ __typename: 'User', id: 2 }),
        },
        Post: { key: ({ id }) => `#${id}`, later: async ({ id }) => `#${id}`, same: (row) => ({ ...row }) },
      },
    }
    expect(await everyWay(f, changes, `{ node(id: "${post(1)}") { a: id ... on Post { key later } b: id } }`)).toEqual({
      node: { a: post(1), key: '#1', later: '#1', b: post(1) },
    })
    const query = `{
      made { id key title author { id } } loaded { id key same { id author { id } } }
      echo(id: "${post(1)}") mine(id: "${post(1)}") { id } any { id ... on User { name } }
    }`
    expect(await everyWay(f, changes, query)).toEqual({
      made: [
        { id: post(2), key: '#2', title: 'two', author: { id: user(1) } },
        { id: post(3), key: '#3', title: 'own', author: { id: user(2) } },
      ],
      loaded: { id: post(2), key: '#2', same: { id: post(2), author: { id: user(1) } } },
      echo: post(1),
      mine: withIds(post(3)),
      any: { id: user(2), name: 'Bo' },
    })
  })

  test('live subscribers who differ only in an id each get their own row', async () => {
    const gateway = await f.open({ live: { intervalMs: 60_000 } })
    const ids = [post(1), post(2), user(1), '2', post(5)]
    const opened = ['post(id: $id) { id title }', 'node(id: $id) { ... on Post { id title } }'].flatMap((field) => {
      const document = parse(`subscription ($id: ID!) { row: ${field} }`)
      return ids.map((id) => subscribe({ schema: gateway.schema, document, variableValues: { id }, contextValue: {} }))
    })
    const streams = await Promise.all(opened)
    const next = async (stream) => plain((await stream.next()).value).data.row
    const rows = (...titles) => titles.map((title, i) => ({ id: post(i + 1), title }))
    const first = rows('one', 'two')
    expect(await Promise.all(streams.map(next))).toEqual([...first, null, null, null, ...first, {}, null, null])

    onTestFinished(() =>
      f.database.run("update posts set title = case id when 1 then 'one' else 'two' end where id < 3"),
    )
    const query = `mutation { updatePosts(where: { id: { lte: "${post(2)}" } }, input: { title: "new" }, atMost: 2) }`
    await gateway.execute({ query })
    const woken = rows('new', 'new')
    expect(await Promise.all([0, 1, 5, 6].map((at) => next(streams[at])))).toEqual([...woken, ...woken])
  })

  test("an application's own schema returns and extends nodes", async () => {
    const schema = createSchema({
      typeDefs: 'type Query { me: User }  type User { key: String }',
      resolvers: { Query: { me: () => ({ id: 2 }) }, User: { key: ({ id }) => `#${id}` } },
    })
    const yoga = createYoga({
      schema,
      plugins: [useJoinery({ database: f.database.url, typeDefs, types, relay: true })],
    })
    onTestFinished(() => yoga.dispose())
    const query = `{ me { id name } node(id: "${user(1)}") { id ... on User { key } } }`
    expect(await (await yoga.fetch(`http://localhost/graphql?query=${encodeURIComponent(query)}`)).json()).toEqual({
      data: { me: { id: user(2), name: 'Bo' }, node: { id: user(1), key: '#1' } },
    })
  })
})

describe.each(engines)('global ids of other keys on %s', (engine) => {
  const anyCase = { sqlite: 'text collate nocase', postgres: 'citext', mysql: 'varchar(8) collate utf8mb4_general_ci' }
  const uuid = '0b9f6c1e-52d3-4a7b-9c11-7e5d2f8a3b60'
  const KEYS = {
    Word: ['varchar(8)', ['a:b', 'größe😀', '"\\?>>', '']],
    Token: ['uuid', [uuid]],
    Hash: ['blob', [Buffer.from([0xfb, 0xff, 0]), Buffer.from('abc')]],
    Big: ['bigint', ['9007199254740993', '-1']],
  }
  const tree = (type, [root, ...rest]) => ({
    columns: { id: type, parent_id: `${type} null` },
    rows: [{ id: root }, ...rest.map((id) => ({ id, parent_id: root }))],
  })
  const f = fixture(engine, {
    tables: {
      ...Object.fromEntries(Object.entries(KEYS).map(([name, [type, keys]]) => [name.toLowerCase(), tree(type, keys)])),
      links: {
        columns: { id: 'int', word_id: 'varchar(8)', big_id: 'bigint' },
        rows: [{ id: 7, word_id: 'a:b', big_id: -1 }],
      },
    },
    sql: `${engine === 'postgres' ? 'create extension citext;' : ''}
      create table handles (id ${anyCase[engine] ?? anyCase.mysql} primary key); insert into handles values ('AdaAdaAd')`,
    relay: true,
    typeDefs: `type Query { ${Object.keys(KEYS).map((name) => `all${name}(id: ID): [${name}!]!`)} }
      ${Object.keys(KEYS).map((name) => `type ${name} @tree { id: ID! }`)}
      type Handle { id: ID! }  type Link { id: ID! }  extend type Word { bigs: [Big!]! }`,
    types: {
      ...Object.fromEntries(Object.keys(KEYS).map((name) => [name, { mutations: ['delete'] }])),
      Word: {
        mutations: ['delete'],
        relations: { bigs: belongsToMany('Big', { table: 'links', pivot: 'Link' }) },
      },
    },
  })

  test('a pivot with an id is a node', async () => {
    const query = `{
      allWord(id: "${gid('Word', 'a:b')}") { bigsConnection(wherePivot: { id: { eq: "${gid('Link', 7)}" } }) { edges { pivot { id } } } }
      node(id: "${gid('Link', 7)}") { id }
    }`
    expect(await f.data(query)).toEqual({
      allWord: [{ bigsConnection: { edges: [{ pivot: { id: gid('Link', 7) } }] } }],
      node: { id: gid('Link', 7) },
    })
  })

  test.each(Object.keys(KEYS))('an id of %s leads back to its row', async (type) => {
    const ids = KEYS[type][1].map((key) => gid(type, Buffer.isBuffer(key) ? key.toString('base64') : key))
    for (const id of ids) {
      const query = `query ($id: ID!) {
        node(id: $id) { id ... on ${type} { ancestorsConnection(includeSelf: true, first: 1) { edges { path } } } }
        rows: all${type}(id: $id) { id }
      }`
      expect(await f.data(query, { id })).toEqual({
        node: { id, ancestorsConnection: { edges: [{ path: [id] }] } },
        rows: [{ id }],
      })
    }
    const odd = ['nothing', '\0', '%', 'a:b     x'].map((key) => gid(type, key))
    expect((await f.data('query ($ids: [ID!]!) { nodes(ids: $ids) { id } }', { ids: [...odd, ...ids] })).nodes).toEqual(
      [...odd.map(() => null), ...withIds(...ids)],
    )
    expect(await f.data(`mutation { id: delete${type}(id: "${ids.at(-1)}") }`)).toEqual({ id: ids.at(-1) })
  })

  test('a key is found by its collation, and served as it is stored', async () => {
    const ids = [gid('Handle', 'ADAADAAD'), gid('Handle', 'AdaAdaAdX'), gid('Handle', 'adaadaad')]
    const row = { id: gid('Handle', 'AdaAdaAd') }
    expect(await f.data('query ($ids: [ID!]!) { nodes(ids: $ids) { id } }', { ids })).toEqual({
      nodes: [row, null, row],
    })
  })
})
