import { belongsToMany } from 'graphql-joinery'
import { expect, test } from 'vitest'
import { starter } from '../startup/start.js'
import { tables, user } from './world.js'

const s = starter('sqlite', tables)
const USERS = 'type Query { users: [User!]! }  type User { id: ID!  name: String! }'
const relay = (typeDefs, more) => ({ relay: true, typeDefs, ...more })
const NODE = `{ node(id: "${user(1)}") { id } }`

test('only a type with a key and `id: ID!` is a Node', async () => {
  const typeDefs = `${USERS} extend type Query { posts: [Post!]!  tags: [Tag!]!  likes: [Like!]! }
    type Post { id: Int! }  type Tag { id: ID }  type Like { id: ID! }`
  const query =
    '{ __type(name: "Node") { possibleTypes { name } } posts(limit: 1) { id } tags(limit: 1) { id } likes(limit: 1) { id } }'
  expect(await s.data(relay(typeDefs, { types: { Like: { key: [] } } }), query)).toEqual({
    __type: { possibleTypes: [{ name: 'User' }] },
    posts: [{ id: 1 }],
    tags: [{ id: '1' }],
    likes: [{ id: '1' }],
  })
})

test.each([
  'extend type User implements Node',
  'interface Node { id: ID! }',
  'interface Node { id: ID! }  extend type User implements Node  extend type Query { "Mine." node(id: ID!): Node }',
  'extend type Query { node(id: ID!): Node  nodes(ids: [ID!]!): [Node]! }',
  'interface Named { id: ID!  name: String! }  extend type User implements Named',
])('the SDL may say: %s', async (more) => {
  expect(await s.data(relay(`${USERS} ${more}`), NODE)).toEqual({ node: { id: user(1) } })
})

test("a field `node` or `nodes` of the user's own wins", async () => {
  const config = relay(`${USERS} extend type Query { node(id: ID!): Node  nodes: [User!]! }`, {
    resolvers: { Query: { node: () => ({ __typename: 'User', id: 2 }) } },
  })
  expect(await s.data(config, '{ node(id: "x") { id } nodes(limit: 1) { name } }')).toEqual({
    node: { id: user(2) },
    nodes: [{ name: 'Ada' }],
  })
})

test.each([
  [{ types: { User: { columns: { id: 'name' } } } }],
  [{ types: { User: { key: ['id', 'name'] } } }],
  [{ resolvers: { User: { id: () => 'x' } } }],
])('an id that is not the key is refused: %j', async (more) => {
  expect(await s.refusal(relay(USERS, more))).toContain('User.id must be a column that is the whole key')
})

test('the cure that the refusal names works', async () => {
  const config = relay(USERS, { types: { User: { columns: { id: 'name' }, key: 'name' } } })
  expect(await s.data(config, `{ node(id: "${user('Bo')}") { id } }`)).toEqual({ node: { id: user('Bo') } })
})

test('a type called Node is refused', async () => {
  const config = relay(`${USERS} type Node { id: ID! }`, { types: { Node: { table: 'topics' } } })
  expect(await s.refusal(config)).toContain('needs the name Node for its interface')
})

test('a pivot type with an id cannot stand for two tables', async () => {
  const over = (table, foreignPivotKey) =>
    belongsToMany('User', { table, pivot: 'Link', foreignPivotKey, relatedPivotKey: 'id' })
  const config = relay(`${USERS} extend type User { a: [User!]!  b: [User!]! }  type Link { id: ID! }`, {
    types: { User: { relations: { a: over('posts', 'author_id'), b: over('likes', 'subject_id') } } },
  })
  expect(await s.refusal(config)).toContain('Link.id would name rows of two tables')
})
