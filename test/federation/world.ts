import { belongsTo } from 'graphql-joinery'

export const tables = {
  shops: {
    columns: { id: 'serial', name: 'varchar(20)' },
    rows: ['north', 'south', 'hidden'].map((name, i) => ({ id: i + 1, name })),
  },
  products: {
    columns: {
      id: 'serial',
      shop_id: 'int references shops',
      sku: 'varchar(8)',
      size: 'varchar(8)',
      code: 'varchar(8) null',
      maker_id: 'int null',
      region: 'varchar(8) null',
      depot_no: 'int null',
      deleted_at: 'datetime null',
    },
    unique: [['shop_id', 'sku']],
    rows: [
      { id: 1, shop_id: 1, sku: 'saw', size: 's', code: 'A', maker_id: 7, region: 'eu', depot_no: 1 },
      { id: 2, shop_id: 2, sku: 'saw', size: 'l', code: 'B', region: 'eu' },
      { id: 3, shop_id: 1, sku: 'trashed', size: 's', deleted_at: '2020-01-01 00:00:00' },
      { id: 4, shop_id: 1, sku: 'secret', size: 's' },
      { id: 5, shop_id: 3, sku: 'axe', size: 's' },
    ],
  },
  items: { columns: { id: 'serial' }, rows: Array.from({ length: 1_000 }, (_, i) => ({ id: i + 1 })) },
}

export const typeDefs = `
  type Query { products: [Product!]! }
  enum Size { SMALL  LARGE }
  type Shop @key(fields: "id") { id: ID!  name: String!  products: [Product!]! }
  type Product
    @key(fields: "id") @key(fields: "sku shop { id }") @key(fields: "sku size") @key(fields: "code")
    @key(fields: "maker { id }") {
    id: ID!  sku: String!  size: Size!  code: String  shop: Shop  maker: Maker  depot: Depot
  }
  type Item @key(fields: "id") { id: Int! }
  type Maker @key(fields: "id", resolvable: false) { id: ID! }
  type Depot @key(fields: "region number", resolvable: false) { region: String!  number: Int! }`

export const types = {
  Shop: { policy: ({ isAdmin }) => isAdmin === true || { name: { neq: 'hidden' } } },
  Product: {
    softDelete: 'deleted_at',
    policy: ({ isAdmin }) => isAdmin === true || { sku: { neq: 'secret' } },
    showWhen: { code: ({ isAdmin }) => isAdmin === true || { id: { eq: 1 } } },
    relations: { depot: belongsTo('Depot', { foreignKey: ['region', 'depot_no'] }) },
  },
}

export const resolvers = { Size: { SMALL: 's', LARGE: 'l' } }

export const entities = (selection) => `query ($all: [_Any!]!) { _entities(representations: $all) { ${selection} } }`
