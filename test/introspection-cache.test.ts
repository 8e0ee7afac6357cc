import { buildSchema, execute, getIntrospectionQuery, parse } from 'graphql'
import { useJoinery } from 'graphql-joinery'
import { createYoga } from 'graphql-yoga'
import { expect, onTestFinished, test, vi } from 'vitest'
import { IntrospectionCache } from '../src/server/introspection-cache.js'
import { LONG_BODY } from '../src/server/stringify.js'
import { fixture } from './support/fixture.js'

const typeDefs = `type Query { posts: [Post!]! } "${'é'.repeat(LONG_BODY)}" type Post { id: ID! }`
const app = fixture('sqlite', { typeDefs, sql: 'create table posts (id integer primary key)' })
const query = getIntrospectionQuery()

function serverWith(...plugins) {
  const yoga = createYoga({
    batching: true,
    plugins: [useJoinery({ database: app.database.url, typeDefs }), ...plugins],
  })
  onTestFinished(() => yoga.dispose())
  return async (body, accept = 'application/json') => {
    const headers = { 'content-type': 'application/json', accept }
    return (
      await yoga.fetch('http://localhost/graphql', { method: 'POST', headers, body: JSON.stringify(body) })
    ).text()
  }
}

test('a long introspection is executed once for each schema, document and set of variables', () => {
  const cache = new IntrospectionCache()
  const executor = vi.fn(execute)
  const ask = (schema, name, more = '') => {
    const document = parse(`query ($name: String!) { __type(name: $name) { description } ${more} }`)
    return cache.execute({ schema, document, variableValues: { name } }, executor).data.__type.description
  }
  const schema = buildSchema(typeDefs)
  expect(ask(schema, 'Post')).toBe(ask(schema, 'Post'))
  expect(executor).toHaveBeenCalledTimes(1)
  expect(ask(schema, 'Query')).toBeNull()
  expect(ask(buildSchema(typeDefs.replace('"é', '"a')), 'Post')[0]).toBe('a')
})

test('an operation that also reads rows is never cached', async () => {
  const post = serverWith()
  const rows = async () =>
    JSON.parse(await post({ query: '{ __type(name: "Post") { description } postsCount }' })).data.postsCount
  const before = await rows()
  await app.database.run('insert into posts default values')
  expect(await rows()).toBe(before + 1)
})

test('a cached answer is the same alone, in a batch and as an event', async () => {
  const post = serverWith()
  const expected = JSON.stringify({ data: await app.data(query) })
  expect([await post({ query }), await post({ query })]).toEqual([expected, expected])
  expect(await post([{ query }, { query }])).toBe(`[${expected},${expected}]`)
  expect((await post({ query }, 'text/event-stream')).includes(`data: ${expected}\n`)).toBe(true)
})

test("a plugin's change to a cached answer reaches that request alone", async () => {
  const changes = [
    ({ data }) => Object.assign(data.__schema, { types: [] }),
    ({ data }) => Object.assign(data, { extra: 1 }),
    (result) => Object.assign(result, { extensions: { cost: 1 } }),
    () => {},
  ]
  const post = serverWith({ onExecute: () => ({ onExecuteDone: ({ result }) => void changes.shift()(result) }) })
  const ask = async () => JSON.parse(await post({ query }))
  const data = await app.data(query)
  expect((await ask()).data.__schema.types).toEqual([])
  expect(await ask()).toEqual({ data: { ...data, extra: 1 } })
  expect(await ask()).toEqual({ data, extensions: { cost: 1 } })
  expect(await ask()).toEqual({ data })
})
