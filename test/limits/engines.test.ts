// Requests within Joinery's limits, but past those of an engine.
import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)
const nest = (levels, inner, wrap) => upTo(levels).reduce((value, i) => wrap(value, levels + 1 - i), inner)
const aliased = (count, field) =>
  upTo(count)
    .map((i) => `f${i}: ${field(i)}`)
    .join(' ')
const answers = (count, value) => Object.fromEntries(upTo(count).map((i) => [`f${i}`, value(i)]))

describe.each(engines)("past the engine's own limits on %s", (engine) => {
  const megabyte = { sqlite: "printf('%.*c', 1000000, 'x')" }[engine] ?? "repeat('x', 1000000)"
  const app = fixture(engine, {
    tables: {
      // A chain: row n is the parent of n + 1.
      nodes: {
        columns: { id: 'int', parent_id: 'int null', name: 'varchar(20)' },
        indexes: [['parent_id']],
        rows: upTo(25).map((id) => ({ id, parent_id: id - 1 || null, name: `n${id}` })),
      },
      files: {
        columns: { id: 'int', node_id: 'int', body: 'text null' },
        rows: upTo(20).map((id) => ({ id, node_id: 1 })),
      },
    },
    sql: `update files set body = ${megabyte}`,
    typeDefs: `
      type Query { nodes: [Node!]!  node(id: ID!): Node  files: [File!]! }
      type Node @tree { id: ID!  name: String!  files: [File!]! }
      type File { id: ID!  body: String! }`,
    limits: { timeoutMs: 60_000 },
  })
  const matching = async (where) =>
    (await app.data('query ($where: NodeWhere) { nodes(where: $where) { id } }', { where })).nodes

  test.each(['children', 'children(limit: 1)', 'descendants(limit: 1)'])('19 nested lists of %s', async (field) => {
    const selection = nest(18, 'id', (inner) => `next: ${field} { ${inner} }`)
    expect((await app.data(`{ nodes(limit: 1) { ${selection} } }`)).nodes).toEqual([
      nest(18, { id: '19' }, (inner) => ({ next: [inner] })),
    ])
  })

  test('9 nested pages of depth-first walks', async () => {
    const walk = 'descendantsConnection(first: 1, order: DEPTH_FIRST)'
    const selection = nest(9, 'id', (inner) => `next: ${walk} { totalCount nodes { ${inner} } }`)
    expect((await app.data(`{ node(id: 1) { ${selection} } }`)).node).toEqual(
      nest(9, { id: '10' }, (inner, level) => ({ next: { totalCount: 25 - level, nodes: [inner] } })),
    )
  })

  test('80 paged walks side by side', async () => {
    const selection = aliased(80, (i) => `ancestors(limit: 1, offset: ${i % 20}, maxDepth: ${20 + i}) { id }`)
    expect((await app.data(`{ node(id: 25) { ${selection} } }`)).node).toEqual(answers(80, (i) => ids(24 - (i % 20))))
  })

  test('90 to-one joins', async () => {
    const selection = aliased(5, () => nest(18, 'id', (inner) => `parent { ${inner} }`))
    expect((await app.data(`{ node(id: 25) { ${selection} } }`)).node).toEqual(
      answers(5, () => nest(17, { id: '7' }, (parent) => ({ parent }))),
    )
  })

  test('70 sort keys through joins', async () => {
    const orderBy = upTo(70).map((i) => nest(1 + (i % 7), { name: 'ASC' }, (parent) => ({ parent })))
    const query = 'query ($orderBy: [NodeOrderBy!]) { nodesConnection(orderBy: $orderBy, first: 2) { nodes { id } } }'
    expect((await app.data(query, { orderBy })).nodesConnection.nodes).toEqual(ids(3, 12))
  })

  test('1,900 column fields', async () => {
    expect((await app.data(`{ node(id: 2) { ${aliased(1_900, () => 'name')} } }`)).node).toEqual(
      answers(1_900, () => 'n2'),
    )
  })

  test('1,900 counts, each with its own filter, on a page', async () => {
    const selection = aliased(1_900, (i) => `childrenCount(where: { id: { lt: ${i} } })`)
    expect((await app.data(`{ nodes(limit: 1) { ${selection} } }`)).nodes).toEqual([
      answers(1_900, (i) => Number(i > 2)),
    ])
  })

  test('950 root fields', async () => {
    expect(await app.data(`{ ${aliased(950, (i) => `node(id: ${i}) { id }`)} }`)).toEqual(
      answers(950, (i) => (i <= 25 ? { id: String(i) } : null)),
    )
  })

  test.each([
    ['parent', (parent) => ({ parent }), 10 + 15],
    ['children.some', (some) => ({ children: { some, count: { eq: 1 } } }), 20 - 15],
    ['descendants.some', (some) => ({ descendants: { some } }), 16 - 15],
  ])('a filter 15 relations deep through %s', async (name, wrap, found) => {
    const eq = name === 'parent' ? found - 15 : found + 15
    expect(await matching(nest(15, { id: { eq } }, wrap))).toEqual(ids(found))
  })

  test('a deep filter at the end of deep lists', async () => {
    const where = nest(18, { id: { eq: 1 } }, (parent) => ({ parent }))
    const selection = nest(17, 'next: children(where: $where) { id }', (inner) => `next: children { ${inner} }`)
    expect((await app.data(`query ($where: NodeWhere) { node(id: 1) { ${selection} } }`, { where })).node).toEqual(
      nest(18, { id: '19' }, (inner) => ({ next: [inner] })),
    )
  })

  test('100 relation filters side by side', async () => {
    const and = upTo(100).map((i) => ({ ancestors: { none: { id: { eq: i + 2 } } }, parent: { id: { neq: -i } } }))
    expect(await matching({ and })).toEqual(ids(2, 3))
  })

  test('an or of 70,001 equalities', async () => {
    expect(await matching({ or: upTo(70_001).map((i) => ({ id: { eq: i + 23 } })) })).toEqual(ids(24, 25))
  })

  test('an in of 100,000 keys or texts', async () => {
    const keys = upTo(100_000).map((i) => i + 23)
    expect(await matching({ id: { in: keys } })).toEqual(ids(24, 25))
    expect(await matching({ name: { notIn: keys.map((key) => `n${key - 22}`) } })).toEqual(ids(1))
  })

  test.each([
    ['at the root', '{ files { body } }', (data) => data.files],
    ['in one parent', '{ node(id: 1) { files { body } } }', (data) => data.node.files],
    ['in a page', '{ filesConnection(first: 20) { nodes { body } } }', (data) => data.filesConnection.nodes],
  ])('20 MB %s', async (_name, query, filesOf) => {
    expect(filesOf(await app.data(query)).map(({ body }) => body.length)).toEqual(Array(20).fill(1_000_000))
  })
})
