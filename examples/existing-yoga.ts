// Joinery inside an application that has its own schema, resolvers, context and Kysely instance.
import { type JoineryContext, useJoinery } from 'graphql-joinery'
import { createSchema, createYoga } from 'graphql-yoga'
import type { Kysely } from 'kysely'
import { type ShopContext, shop, shopContext } from './shop.js'

interface Tables {
  customers: { id: number; name: string }
}

const schema = createSchema<ShopContext & JoineryContext & { db: Kysely<Tables> }>({
  typeDefs: /* GraphQL */ `
    type Query { version: String!  me: Customer  newestCustomer: Customer }
    # Merged with Joinery's type of the same name.
    type Customer { id: ID!  supportUrl: String! }
  `,
  resolvers: {
    Query: {
      version: () => '1.4.2',
      // One statement for all that is selected below.
      me: (_, __, { customerId, joinery }, info) =>
        customerId ? joinery.load(info, { where: { id: { eq: customerId } } }) : null,
      // The key is enough: the rest is loaded in batches.
      newestCustomer: (_, __, { db }) =>
        db.selectFrom('customers').select('id').orderBy('id', 'desc').limit(1).executeTakeFirst(),
    },
    Customer: { supportUrl: (customer) => `/support/${customer.id}` },
  },
})

export function createApp(db: Kysely<Tables>) {
  return createYoga({
    schema,
    context: ({ request }) => ({ db, ...shopContext(request.headers) }),
    plugins: [useJoinery(shop(db))],
  })
}
