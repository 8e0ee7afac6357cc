import { graphql } from 'graphql'
import { describe, expect, test } from 'vitest'
import { gid } from '../relay/world.js'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { entities, resolvers, tables, typeDefs, types } from './world.js'

const product = (key) => ({ __typename: 'Product', ...key })
const IDS = entities('... on Product { id }')

/** The data, on which the fast path and the executor must agree. */
async function bothWays(gateway, query, variables, context = {}) {
  const results = [
    await gateway.execute({ query, variables, context }),
    await graphql({ schema: gateway.schema, source: query, variableValues: variables, contextValue: { ...context } }),
  ]
  const [fast, executed] = JSON.parse(JSON.stringify(results))
  expect(fast.errors).toBeUndefined()
  expect(executed).toEqual(fast)
  return fast.data
}

describe.each(engines)('a subgraph on %s', (engine) => {
  const f = fixture(engine, { tables, typeDefs, types, resolvers, federation: true })
  const idsOf = async (keys, context, gateway = f.gateway) =>
    (await bothWays(gateway, IDS, { all: keys.map(product) }, context))._entities.map((row) => row?.id ?? null)

  test('several types and keys are answered in order by one statement', async () => {
    const all = [
      product({ sku: 'saw', shop: { id: '2' } }),
      { __typename: 'Shop', id: 1 },
      product({ id: '1' }),
      product({ sku: 'saw', size: 'LARGE' }),
      product({ id: '9' }),
      product({ maker: { id: '7' } }),
      product({ id: null, code: 'A' }),
      product({ id: '1' }),
    ]
    const query = entities('... on Product { id shop { name } } ... on Shop { productsCount }')
    const [one, two] = ['north', 'south'].map((name, i) => ({ id: String(i + 1), shop: { name } }))
    expect(await bothWays(f.gateway, query, { all })).toEqual({
      _entities: [two, { productsCount: 1 }, one, two, null, one, one, one],
    })
    expect((await f.ask(query, { all })).statements).toBe(1)
  })

  test('1,000 representations are one statement', async () => {
    const rows = Array.from({ length: 1_000 }, (_, i) => ({ __typename: 'Item', id: 1 + ((i * 7) % 1_000) }))
    const { data, statements } = await f.ask(entities('__typename ... on Item { id }'), { all: rows })
    expect([data._entities, statements]).toEqual([rows, 1])
  })

  test('a trashed or hidden row is null, and so is one whose key is hidden', async () => {
    const keys = [{ id: 3 }, { id: 4 }, { code: 'B' }, { sku: 'axe', shop: { id: 3 } }, { id: 5 }]
    expect(await idsOf(keys)).toEqual([null, null, null, null, '5'])
    expect(await idsOf(keys, { isAdmin: true })).toEqual([null, '4', '2', '5', '5'])
    const nested = [{ sku: 'saw', shop: { id: 1 } }, { maker: { id: 7 } }, { id: 1 }]
    const denying = (type, fieldPolicy) => f.open({ types: { ...types, [type]: { ...types[type], fieldPolicy } } })
    const no = () => false
    expect(await idsOf(nested, {}, await denying('Product', { shop: no, maker: no }))).toEqual([null, null, '1'])
    expect(await idsOf(nested, {}, await denying('Shop', { id: no }))).toEqual([null, '1', '1'])
  })

  test("only a key's fields are read", async () => {
    const all = [product({ id: '1', sku: 'forged', code: 'B', shop: { id: '2', name: 'forged' } })]
    expect(await bothWays(f.gateway, entities('... on Product { sku shop { name } }'), { all })).toEqual({
      _entities: [{ sku: 'saw', shop: { name: 'north' } }],
    })
  })

  test('a bad representation is null, and spares the others', async () => {
    const keys = [
      {},
      { sku: 'saw' },
      { sku: 'saw', shop: 1 },
      { sku: 'saw', size: 's' },
      { sku: 'saw', size: 'constructor' },
      { code: 'A\0' },
      { code: 'A        x' },
    ]
    const all = [
      ...[...keys, ...[true, 1.5, '1x', '', [1], { eq: 1 }, '9'.repeat(30)].map((id) => ({ id }))].map(product),
      ...['Query', 'Maker', 'Nothing', 'constructor', 1, ['Product'], undefined].map((__typename) => ({
        __typename,
        id: 1,
      })),
      'Product',
      7,
    ]
    const { _entities } = await bothWays(f.gateway, IDS, { all: [...all, product({ id: 2 })] })
    expect(_entities).toEqual([...all.map(() => null), { id: '2' }])
  })

  test("another subgraph's entity is its key, or null if a part of that is", async () => {
    const selection =
      '{ maker { __typename key: id } again: maker { id } depot { number region } bare: depot { __typename } }'
    const rows = [
      {
        maker: { __typename: 'Maker', key: '7' },
        again: { id: '7' },
        depot: { number: 1, region: 'eu' },
        bare: { __typename: 'Depot' },
      },
      { maker: null, again: null, depot: null, bare: null },
    ]
    const gateway = await f.open({
      typeDefs: `${typeDefs} extend type Query { made: [Product!]! }`,
      resolvers: { ...resolvers, Query: { made: () => [{ id: 1 }, { id: 2 }] } },
    })
    expect(await bothWays(gateway, `{ products(limit: 2) ${selection} }`)).toEqual({ products: rows })
    expect(await bothWays(gateway, `{ made ${selection} }`)).toEqual({ made: rows })
  })

  test('under relay, keys and references are global ids', async () => {
    const gateway = await f.open({
      relay: true,
      typeDefs: `${typeDefs} extend type Product { buyer: Buyer }  type Buyer @key(fields: "id", resolvable: false) { id: ID! }`,
      resolvers: { ...resolvers, Product: { buyer: ({ id }) => ({ id }) } },
    })
    const [one, shop, maker] = [gid('Product', 1), gid('Shop', 1), gid('Maker', 7)]
    const good = [{ id: one }, { sku: 'saw', shop: { id: shop } }, { maker: { id: maker } }]
    const bad = [{ id: '1' }, { id: shop }, { sku: 'saw', shop: { id: '1' } }, { maker: { id: '7' } }]
    expect(await idsOf([...good, ...bad], {}, gateway)).toEqual([one, one, one, null, null, null, null])
    expect(await bothWays(gateway, `{ node(id: "${one}") { ... on Product { maker { id } } } }`)).toEqual({
      node: { maker: { id: maker } },
    })
    expect(await bothWays(gateway, '{ products(limit: 1) { buyer { id } } }')).toEqual({
      products: [{ buyer: { id: gid('Buyer', 1) } }],
    })
  })
})
