import { composeServices } from '@apollo/composition'
import { GraphQLScalarType, parse, subscribe } from 'graphql'
import { belongsTo, hasMany, useJoinery } from 'graphql-joinery'
import { createSchema, createYoga } from 'graphql-yoga'
import { describe, expect, onTestFinished, test } from 'vitest'
import { starter } from '../startup/start.js'
import { entities, resolvers, tables, typeDefs, types } from './world.js'

const s = starter('sqlite', tables)
const subgraph = (sdl, more) => ({ federation: true, typeDefs: sdl, ...more })
const SHOP = 'type Shop @key(fields: "id") { id: ID!  name: String! }'
const SHOPS = `type Query { shops: [Shop!]! } ${SHOP}`
const MAKER = 'type Maker @key(fields: "id", resolvable: false) { id: ID! }'
const NORTH = '{ _entities(representations: [{ __typename: "Shop", id: 1 }]) { ... on Shop { name } } }'
const sdlOf = async (config) => (await s.data(config, '{ _service { sdl } }'))._service.sdl

/** `{ errors }`, or `{ schema }` as the supergraph's clients see it. */
async function composed(...configs) {
  const sdls = await Promise.all(configs.map(sdlOf))
  const { errors, schema } = composeServices(sdls.map((sdl, i) => ({ name: 'ab'[i], url: '', typeDefs: parse(sdl) })))
  return errors
    ? { errors: errors.map(({ message }) => message).join('\n') }
    : { schema: schema.toAPISchema().toGraphQLJSSchema() }
}

describe('the SDL of a subgraph', () => {
  const link = (more) => `extend schema @link(url: "https://specs.apollo.dev/federation/v2.5" ${more})`

  test.each([
    ['no Query', SHOP],
    ['a renamed import', `${link('import: [{ name: "@key", as: "@id" }]')} ${SHOPS.replace('@key', '@id')}`],
    ['a renamed @shareable', `${link('import: ["@key", { name: "@shareable", as: "@both" }]')} ${SHOPS}`],
    ['no imports', `${link('as: "fed"')} ${SHOPS.replace('@key', '@fed__key')}`],
    ['root types of its own', `schema { query: Root } ${SHOPS.replace('Query', 'Root')}`],
    ['later directives', `${SHOPS} extend type Shop @tag(name: "a") @authenticated`],
  ])('may have %s', async (_, sdl) => {
    const config = subgraph(sdl, { introspection: false, types: { Shop: { mutations: true } } })
    expect(await s.data(config, NORTH)).toEqual({ _entities: [{ name: 'north' }] })
    const other = subgraph('type Query { items: [Item!]! }  type Item { id: ID! }')
    expect((await composed(config, other)).errors).toBeUndefined()
  })

  test('may have references alone, and then resolves no representation', async () => {
    const config = subgraph(`type Query { products: [Product!]! }  type Product { maker: Maker } ${MAKER}`)
    const query =
      '{ _entities(representations: [{ __typename: "Maker", id: 1 }, { __typename: "No" }]) { __typename } }'
    expect(await s.data(config, query)).toEqual({ _entities: [null, null] })
  })

  test("a key of the user's own scalar is parsed by it", async () => {
    const Code = new GraphQLScalarType({ name: 'Code', serialize: (key) => 3 - key, parseValue: (code) => 3 - code })
    const config = subgraph(`scalar Code ${SHOP.replace('ID', 'Code')}`, { resolvers: { Code } })
    expect(await s.data(config, NORTH.replace('{ name }', '{ id name }'))).toEqual({
      _entities: [{ id: 1, name: 'south' }],
    })
  })

  const PRODUCT = 'type Product { id: ID!  maker: Maker }'
  const related = (maker) => ({ types: { Product: { relations: { maker } } } })
  test.each([
    [SHOP.replace('"id"', '"nmae"'), {}, 'nmae is neither a scalar column'],
    [SHOP.replace('"id"', '"id {"'), {}, 'is no selection of fields'],
    [SHOP, { resolvers: { Shop: { id: ({ id }) => `shop-${id}` } } }, 'id is neither a scalar column'],
    [`${SHOP} interface Named @key(fields: "id") { id: ID! }`, {}, 'An interface cannot have a @key'],
    ['type Maker @key(fields: "id") { id: ID! }', {}, 'The type has no table'],
    [`${SHOP} extend type Shop @shareabel`, {}, 'shareabel'],
    [`${SHOP} extend type Shop { weight: Int @external }`, {}, 'Shop.weight has no column'],
    [`${SHOP} ${MAKER} extend type Shop { maker: Maker }`, {}, "needs belongsTo('Maker', { foreignKey })"],
    [`${PRODUCT} ${MAKER}`, related(hasMany('Maker')), 'must be a belongsTo()'],
    [`${PRODUCT} ${MAKER}`, related(belongsTo('Maker', { foreignKey: 'makr_id' })), 'makr_id'],
    [`${PRODUCT} ${MAKER}`, { types: { Maker: { policy: () => false } } }, 'its config would have no effect'],
    [`${PRODUCT} ${MAKER} extend type Maker { products: [Product!] }`, {}, 'nothing serves Maker.products'],
    [
      `type Product { maker: Maker @provides(fields: "name") } ${MAKER} extend type Maker { name: String @external }`,
      {},
      'with @provides it needs a resolver',
    ],
    [SHOP, { resolvers: { Shop: { __resolveReference: () => null } } }, '__resolveReference is no field of Shop'],
    [SHOP, { federation: { prefix: 'my shop' } }, 'federation.prefix'],
  ])('is refused: %s', async (sdl, more, message) => {
    expect(await s.refusal(subgraph(sdl, more))).toContain(message)
  })
})

describe('composition', () => {
  const STOCK = `type Query { stock: [Shop!]! }  type Product { sku: String!  shop: Shop }
    type Shop @key(fields: "id") { id: ID!  products: [Product!]! }`

  test('with a prefix, two subgraphs each list, filter and aggregate their part of one entity', async () => {
    expect((await composed(subgraph(SHOPS), subgraph(STOCK))).errors).toContain('ShopMinMax.name')
    const { errors, schema } = await composed(subgraph(SHOPS), subgraph(STOCK, { federation: { prefix: 'Stock' } }))
    expect(errors).toBeUndefined()
    expect(Object.keys(schema.getType('ShopWhere').getFields())).toContain('name')
    expect(Object.keys(schema.getType('StockShopWhere').getFields())).toContain('products')
  })

  test('of two subgraphs under relay, one takes node and nodes over', async () => {
    const items = 'type Query { items: [Item!]! }  type Item @key(fields: "id") { id: ID! }'
    const own =
      'extend type Query { node(id: ID!): Node @override(from: "b")  nodes(ids: [ID!]!): [Node]! @override(from: "b") }'
    const [a, b] = [SHOPS, items].map((sdl) => subgraph(sdl, { relay: true }))
    expect((await composed(a, b)).errors).toContain('Non-shareable field "Query.node"')
    expect((await composed({ ...a, typeDefs: SHOPS + own }, b)).errors).toBeUndefined()
  })

  test('live subgraphs compose, and answer subscriptions', async () => {
    const config = subgraph(typeDefs, { types, resolvers, live: true })
    const makers = subgraph(
      'type Query { makers: [Maker!]! }  type Maker @key(fields: "id") { id: ID!  name: String! }',
      {
        live: true,
        types: { Maker: { table: 'shops' } },
      },
    )
    const { errors, schema } = await composed(config, makers)
    expect(errors).toBeUndefined()
    expect(Object.keys(schema.getSubscriptionType().getFields())).toEqual(
      expect.arrayContaining(['products', 'makers']),
    )
    const document = parse('subscription { products(limit: 1) { maker { id } } }')
    const answers = await subscribe({ schema: (await s.start(config)).schema, document, contextValue: {} })
    expect((await answers.next()).value).toEqual({ data: { products: [{ maker: { id: '7' } }] } })
    await answers.return()
  })
})

test.each([
  ['alone', undefined],
  ["beside the application's schema", createSchema({ typeDefs: 'type Query { hello: String }' })],
])('useJoinery serves a subgraph %s', async (_, schema) => {
  const config = { ...subgraph(SHOPS), database: s.database.url, introspection: false }
  const yoga = createYoga({ schema, plugins: [useJoinery(config)] })
  onTestFinished(() => yoga.dispose())
  const ask = async (query, variables) => {
    const init = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query, variables }),
    }
    return (await yoga.fetch('http://localhost/graphql', init)).json()
  }
  const all = [2, 9].map((id) => ({ __typename: 'Shop', id }))
  expect(await ask(entities('... on Shop { name }'), { all })).toEqual({
    data: { _entities: [{ name: 'south' }, null] },
  })
  expect(await ask('{ _service { sdl } }')).toEqual({ data: { _service: { sdl: await sdlOf(config) } } })
})
