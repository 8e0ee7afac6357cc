import { createGateway } from 'graphql-joinery'
import { describe, expect, onTestFinished, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)
const tree = (rows) => ({ columns: { id: 'int', parent_id: 'int null' }, indexes: [['parent_id']], rows })
const nodes = (count) => ({ columns: { id: 'int' }, rows: upTo(count).map((id) => ({ id })) })
const links = (pairs) => ({
  columns: { parent_id: 'int', child_id: 'int' },
  key: ['parent_id', 'child_id'],
  indexes: [['child_id']],
  rows: pairs.map(([parent_id, child_id]) => ({ parent_id, child_id })),
})

const typeDefs = `
  type Query { chain(id: ID!): Chain  chains: [Chain!]!  ring(id: ID!): Ring  diamond(id: ID!): Diamond  diamonds: [Diamond!]!
               mesh(id: ID!): Mesh  stored(id: ID!): Stored }
  type Chain @tree { id: ID! }
  type Ring @tree { id: ID! }
  type Stored @tree(path: "path") { id: ID! }
  type Diamond @graph(edges: "diamond_links") { id: ID! }
  type Mesh @graph(edges: "mesh_links") { id: ID! }`

describe.each(engines)('large walks on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      chains: tree(upTo(5_000).map((id) => ({ id, parent_id: id - 1 || null }))),
      rings: tree(upTo(6).map((id) => ({ id, parent_id: id - 1 || 3 }))),
      // Below row 1 lie 40 layers of two rows, each linked to both of the next: 2^40 paths.
      diamonds: nodes(81),
      diamond_links: links(upTo(79).flatMap((id) => [2, 3].map((step) => [id, id - (id % 2) + step]))),
      // 30 rows that all link to each other.
      meshes: nodes(30),
      mesh_links: links(upTo(30).flatMap((id) => upTo(30).map((other) => [id, other]))),
      storeds: {
        columns: { id: 'int', parent_id: 'int null', path: 'varchar(100) null' },
        rows: [...upTo(8).map((id) => ({ id, parent_id: id - 1 || null, path: upTo(id).join('.') })), { id: 9 }],
      },
    },
    typeDefs,
    // A slow machine must not turn an answer into a timeout.
    limits: { timeoutMs: 60_000 },
  })

  async function limitedTo(limits) {
    const gateway = await createGateway({ database: app.database.url, typeDefs, limits })
    onTestFinished(() => gateway.close())
    return (query) => gateway.execute({ query })
  }
  const exceeded = (name) => ({ message: expect.stringContaining(name), extensions: { code: 'LIMIT_EXCEEDED' } })

  test('a chain of 5,000 is complete in both directions', async () => {
    const { top, end } = await app.data(`{
      top: chain(id: 1) { descendants { id } descendantsCount }
      end: chain(id: 5000) { ancestors { id } rootAncestor { id } }
    }`)
    expect(top).toEqual({ descendants: ids(...upTo(5_000).slice(1)), descendantsCount: 4_999 })
    expect(end).toEqual({ ancestors: ids(...upTo(4_999).reverse()), rootAncestor: { id: '1' } })
  })

  test('it is complete depth-first, with the whole path of its last row', async () => {
    const { chainsTree } = await app.data(
      '{ chainsTree(order: DEPTH_FIRST, last: 1) { totalCount edges { depth path } } }',
    )
    expect(chainsTree).toEqual({ totalCount: 5_000, edges: [{ depth: 4_999, path: upTo(5_000).map(String) }] })
  })

  test('a filter sees its far end', async () => {
    const query = '{ chains(where: { id: { lt: 3 }, descendants: { some: { id: { eq: 5000 } } } }) { id } }'
    expect((await app.data(query)).chains).toEqual(ids(1, 2))
  })

  test('its subtree is nested 5,000 deep', async () => {
    const { data, errors } = await app.gateway.execute({ query: '{ chain(id: 1) { subtree(fields: [ID]) } }' })
    expect(errors).toBeUndefined()
    const found = []
    for (let row = data.chain.subtree; row; row = row.children[0]) found.push(Number(row.id))
    expect(found).toEqual(upTo(5_000))
  })

  test.each([
    '{ chain(id: 1) { descendants(limit: 1) { id } } }',
    '{ chain(id: 7) { ancestorsCount } }',
    '{ chain(id: 7) { rootAncestor { id } } }',
    '{ chain(id: 1) { descendantsCount(maxDepth: 6) } }',
    '{ chain(id: 1) { subtree(fields: [ID]) } }',
    '{ chainsTree(order: DEPTH_FIRST) { nodes { id } } }',
    '{ diamond(id: 1) { descendantsCount } }',
    '{ diamond(id: 1) { descendantsConnection { edges { depth path } } } }',
    '{ diamond(id: 1) { descendantsCount(paths: ALL) } }',
    '{ stored(id: 1) { descendantsCount } }',
  ])('past walkDepth is an error, not a shorter answer: %s', async (query) => {
    const ask = await limitedTo({ walkDepth: 5 })
    const { errors, data } = await ask(query)
    expect(errors, JSON.stringify(data)).toMatchObject([exceeded('walkDepth')])
  })

  test('the root fields beside it are still answered', async () => {
    const ask = await limitedTo({ walkDepth: 5 })
    const { errors, data } = await ask('{ far: chain(id: 9) { ancestorsCount } near: chain(id: 3) { ancestorsCount } }')
    expect(errors).toMatchObject([exceeded('walkDepth')])
    expect(data).toEqual({ far: null, near: { ancestorsCount: 2 } })
  })

  test('a filter is not cut short at walkDepth', async () => {
    const ask = await limitedTo({ walkDepth: 5 })
    const query = '{ chainsCount(where: { id: { eq: 1 }, descendants: { some: { id: { eq: 50 } } } }) }'
    expect(await ask(query)).toEqual({ data: { chainsCount: 1 } })
  })

  test('a walk of exactly walkDepth levels, or round a cycle, is no error', async () => {
    const ask = await limitedTo({ walkDepth: 5 })
    const query = `{
      a: chain(id: 6) { n: ancestorsCount } b: chain(id: 1) { n: descendantsCount(maxDepth: 5) }
      c: ring(id: 1) { n: descendantsCount } d: ring(id: 5) { n: ancestorsCount }
      e: mesh(id: 1) { descendantsConnection(last: 1) { edges { depth } } }
    }`
    const e = { descendantsConnection: { edges: [{ depth: 1 }] } }
    expect(await ask(query)).toEqual({ data: { a: { n: 5 }, b: { n: 5 }, c: { n: 6 }, d: { n: 4 }, e } })
  })

  test('2^40 paths lead to 80 rows, each given once', async () => {
    const query =
      '{ diamond(id: 1) { descendantsConnection(order: DEPTH_FIRST, last: 1) { totalCount edges { path } } } }'
    expect((await app.data(query)).diamond.descendantsConnection).toEqual({ totalCount: 80, edges: [{ path: ['3'] }] })
  })

  test.each([
    '{ diamond(id: 1) { descendantsCount(paths: ALL) } }',
    '{ diamond(id: 81) { ancestors(paths: ALL, limit: 1) { id } } }',
    '{ diamond(id: 1) { descendantsCount(paths: ALL, where: { id: { eq: 81 } }) } }',
    '{ diamond(id: 1) { subtree(fields: [ID]) } }',
    '{ diamondsSubgraph(paths: ALL, order: DEPTH_FIRST, first: 1) { nodes { id } } }',
    '{ mesh(id: 1) { descendantsCount(paths: ALL) } }',
  ])('too many paths end at the limit, before the timeout: %s', async (query) => {
    const ask = await limitedTo({ paths: 2_000 })
    expect((await ask(query)).errors).toMatchObject([exceeded('paths')])
  })

  test('the default limit ends 2^40 paths too', async () => {
    const error = await app.error('{ diamond(id: 1) { descendantsCount(paths: ALL) } }')
    expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining('paths') })
  })

  test('the limit of paths is for each walk, and may be reached', async () => {
    const query = '{ diamonds(limit: 5) { n: descendantsCount(paths: ALL, maxDepth: 3) } }'
    expect(await (await limitedTo({ paths: 14 }))(query)).toEqual({ data: { diamonds: Array(5).fill({ n: 14 }) } })
    expect((await (await limitedTo({ paths: 13 }))(query)).errors).toMatchObject([exceeded('paths')])
  })

  test.each(['descendantsCount', 'ancestors { id }'])('a null path is an error for %s', async (selection) => {
    expect((await app.error(`{ stored(id: 9) { ${selection} } }`)).message).toMatch(/path/)
  })

  test.each(['maxDepth: -1', 'minDepth: -1', 'includeCycleStart: true'])('%s is refused on a graph', async (args) => {
    expect(await app.error(`{ mesh(id: 1) { descendantsCount(${args}) } }`)).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining(args.split(':')[0]),
    })
  })
})
