import { getIntrospectionQuery } from 'graphql'
import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)
const nest = (levels, inner, wrap) => upTo(levels).reduce(wrap, inner)

describe.each(engines)('limits of a request on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      nodes: {
        columns: { id: 'int', parent_id: 'int null', body: 'text' },
        rows: upTo(7).map((id) => ({ id, parent_id: id > 1 ? 1 : null, body: 'x'.repeat(3_000) })),
      },
    },
    typeDefs: 'type Query { nodes: [Node!]!  node(id: ID!): Node }  type Node @tree { id: ID!  body: String! }',
    limits: { listSize: 5, responseBytes: 10_000 },
  })
  async function expectExceeded(limit, query, variables) {
    const { errors, statements } = await app.ask(query, variables)
    expect(errors?.[0]).toMatchObject({
      message: expect.stringContaining(`limits.${limit}`),
      extensions: { code: 'LIMIT_EXCEEDED' },
    })
    return statements
  }

  test('fragments that would expand to 2^60 fields are refused without a statement', async () => {
    const fragments = upTo(60).map((i) => `fragment F${i} on Node { ...F${i + 1} ...F${i + 1} }`)
    const query = `{ node(id: 1) { ...F1 } } ${fragments.join(' ')} fragment F61 on Node { id }`
    expect(await expectExceeded('fields', query)).toBe(0)
  })

  test('20 levels and 2,000 fields are answered, and one more is not', async () => {
    const deep = (levels) => `{ node(id: 1) { ${nest(levels - 2, 'id', (inner) => `parent { ${inner} }`)} } }`
    const wide = (count) => `{ node(id: 99) { ${upTo(count - 1).map((i) => `f${i}: id`)} } }`
    expect(await app.data(deep(20))).toEqual({ node: { parent: null } })
    expect(await app.data(wide(2_000))).toEqual({ node: null })
    await expectExceeded('depth', deep(21))
    await expectExceeded('fields', wide(2_001))
  })

  test('text that is nested past the stack is refused', async () => {
    await expectExceeded('depth', `{ node(id: 1) { ${'parent {'.repeat(50_000)} id ${'}'.repeat(50_000)} } }`)
    await expectExceeded('depth', `{ nodesCount(where: ${'{ not: '.repeat(50_000)} {} ${'}'.repeat(50_000)}) }`)
  })

  test.each([
    ['not', (not) => ({ not })],
    ['and', (inner) => ({ and: [inner] })],
    ['parent', (parent) => ({ parent })],
    ['some', (some) => ({ children: { some } })],
  ])('a filter in variables that is too deep through %s is refused', async (_name, wrap) => {
    for (const levels of [21, 50_000]) {
      const where = nest(levels, { id: { eq: 1 } }, wrap)
      expect(await expectExceeded('depth', 'query ($where: NodeWhere) { nodesCount(where: $where) }', { where })).toBe(
        0,
      )
    }
  })

  test('so is an order', async () => {
    const key = nest(30, { id: 'ASC' }, (parent) => ({ parent }))
    await expectExceeded('depth', 'query ($key: NodeOrderBy!) { nodes(orderBy: [$key], limit: 1) { id } }', { key })
  })

  test.each([
    '{ nodes { id } }',
    '{ nodes(limit: 6) { id } }',
    '{ node(id: 1) { children { id } } }',
    '{ node(id: 1) { descendants { id } } }',
    '{ node(id: 1) { subtree(fields: [ID]) } }',
    '{ nodesConnection { nodes { id } } }',
    '{ nodesConnection(last: 6) { edges { cursor } } }',
    '{ nodesTree { nodes { id } } }',
    '{ nodesGroups(by: [ID]) { count } }',
    '{ nodesCount(where: { id: { in: [1, 2, 3, 4, 5, 6] } }) }',
  ])('a list past listSize is an error: %s', (query) => expectExceeded('listSize', query))

  test('a list of exactly listSize is whole, and counts are not capped', async () => {
    const query =
      '{ nodes(offset: 2) { id } nodesCount nodesConnection(first: 5) { totalCount pageInfo { hasNextPage } } }'
    expect(await app.data(query)).toEqual({
      nodes: ids(3, 4, 5, 6, 7),
      nodesCount: 7,
      nodesConnection: { totalCount: 7, pageInfo: { hasNextPage: true } },
    })
  })

  test('responseBytes counts each copy of a value', async () => {
    expect((await app.data('{ nodes(limit: 3) { body } }')).nodes).toHaveLength(3)
    await expectExceeded('responseBytes', '{ nodes(limit: 4) { body } }')
    await expectExceeded('responseBytes', '{ node(id: 1) { a: body b: body c: body d: body } }')
  })

  test('introspection passes tight limits', async () => {
    expect((await app.data(getIntrospectionQuery())).__schema.queryType.name).toBe('Query')
  })
})
