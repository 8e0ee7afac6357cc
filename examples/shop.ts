// What the examples share: a Joinery config for two tables, customers (id, name) and orders (id, customer_id, total).
import { type Config, defineConfig } from 'graphql-joinery'

export interface ShopContext {
  /** Who is asking; undefined for a visitor. */
  customerId?: string
}

export function shop(database: Config['database']): Config<ShopContext> {
  return defineConfig<ShopContext>({
    database,
    typeDefs: /* GraphQL */ `
      type Query { customers: [Customer!]!  orders: [Order!]! }
      type Customer { id: ID!  name: String!  orders: [Order!]! }
      type Order { id: ID!  total: Decimal!  customer: Customer! }
    `,
    types: {
      Customer: { mutations: ['update'] },
      // An undefined operand denies every row, so a visitor sees no orders.
      Order: { policy: ({ customerId }) => ({ customer_id: { eq: customerId } }) },
    },
  })
}

/** Stands in for authentication. A real application verifies a session or a token here. */
export function shopContext(headers: { get(name: string): string | null | undefined } | undefined): ShopContext {
  return { customerId: headers?.get('x-customer') ?? undefined }
}
