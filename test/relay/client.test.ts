// Relay's own compiler and runtime, against `joinery serve`.
import { execFile } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { folder, save, serve, succeeds } from '../cli/support.js'
import { scratch } from '../support/scratch.js'
import { post, tables, user } from './world.js'

const require = createRequire(import.meta.url)
const relay = require('relay-runtime')

const SDL = `
  type Query { users: [User!]!  topics: [Topic!]! }
  type User { id: ID!  name: String!  posts: [Post!]! }
  type Post { id: ID!  title: String!  deletedAt: DateTime }
  type Topic @tree { id: ID! }`

const DOCUMENTS = [
  'query appQuery { users(limit: 2) { name ...appPosts } }',
  `fragment appPosts on User @refetchable(queryName: "appPageQuery")
    @argumentDefinitions(count: { type: "Int", defaultValue: 2 }, cursor: { type: "String" }) {
    postsConnection(first: $count, after: $cursor) @connection(key: "app_postsConnection") { edges { node { ...appPost } } }
  }`,
  'fragment appPost on Post @refetchable(queryName: "appPostQuery") { title }',
  `fragment appWalk on Topic @refetchable(queryName: "appWalkQuery") {
    descendantsConnection(first: $count, after: $cursor) @connection(key: "app_descendantsConnection") { edges { depth node { id } } }
  }`,
  'mutation appMutation($id: ID!) { deletePost(id: $id) @deleteRecord }',
]

test('relay-compiler accepts the printed schema, and relay-runtime pages, refetches and deletes', async () => {
  const database = await scratch('sqlite')
  onTestFinished(database.drop)
  await database.create(tables)
  const config = { database: database.url, typeDefs: SDL, relay: true, types: { Post: { mutations: ['delete'] } } }
  const cwd = folder({
    'relations.config.ts': `export default ${JSON.stringify(config)}`,
    'relay.config.json': JSON.stringify({
      src: 'src',
      schema: 'served.graphql',
      language: 'javascript',
      eagerEsModules: false,
    }),
    'src/app.js': DOCUMENTS.map((text) => `graphql\`${text}\``).join('\n'),
  })
  const [server, printed] = await Promise.all([serve([], { cwd }), succeeds(['print-schema'], { cwd })])
  onTestFinished(() => server.stop())
  save(cwd, { 'served.graphql': printed.stdout })
  await promisify(execFile)(require('relay-compiler'), ['--noWatchman'], { cwd })
  const artifact = (name) => require(join(cwd, `src/__generated__/${name}.graphql.js`))

  const environment = new relay.Environment({
    store: new relay.Store(new relay.RecordSource()),
    network: relay.Network.create(async ({ text }, variables) => {
      const body = JSON.stringify({ query: text, variables })
      return (await fetch(server.url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })).json()
    }),
  })
  const fetched = (name, variables = {}) => {
    environment.retain(relay.createOperationDescriptor(artifact(name), variables))
    return relay.fetchQuery(environment, artifact(name), variables).toPromise()
  }
  const read = (name, reference) => environment.lookup(relay.getSelector(artifact(name), reference)).data
  const { users } = await fetched('appQuery')
  const page = () => read('appPosts', users[1]).postsConnection
  const titles = () => page().edges.map(({ node }) => node && read('appPost', node).title)
  // User 1 and Post 1 are both in the store.
  expect(users.map(({ name }) => name)).toEqual(['Ada', 'Bo'])
  expect([titles(), page().pageInfo.hasNextPage]).toEqual([['three', 'trashed'], true])

  await fetched('appPageQuery', { id: user(2), count: 2, cursor: page().pageInfo.endCursor })
  expect([titles(), page().pageInfo.hasNextPage]).toEqual([['three', 'trashed', 'secret'], false])

  await database.run("update posts set title = 'renamed' where id = 3")
  await fetched('appPostQuery', { id: read('appPost', page().edges[0].node).id })
  expect(titles()).toEqual(['renamed', 'trashed', 'secret'])

  await new Promise((onCompleted, onError) =>
    relay.commitMutation(environment, {
      mutation: artifact('appMutation'),
      variables: { id: post(4) },
      onCompleted,
      onError,
    }),
  )
  expect(titles()).toEqual(['renamed', null, 'secret'])
})
