export default {
  database: process.env.DATABASE_URL,
  typeDefs: `type Query { notes: [Note!]! }
    type Note { id: Int!  body: String!  author: User! }
    type User { id: Int!  name: String! }`,
  types: { Note: { mutations: true } },
}
