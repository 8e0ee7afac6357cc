import { once } from 'node:events'
import { createServer } from 'node:http'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { scratch } from '../support/scratch.js'
import { folder, save, serve } from './support.js'

const EXPLAIN = { 'x-joinery-explain': '1' }
const files = (greeting = 'Hello') => ({
  'relations.config.ts': `import { resolvers } from './resolvers.js'
    export default { database: 'sqlite:missing.db', schema: 'schema/**/*.graphql', resolvers }`,
  'resolvers.ts': `setInterval(() => {}, 1000)
    export const resolvers: object = { Query: {
      greeting: () => '${greeting}',
      broken: () => { throw new Error('a detail') },
      slow: async () => (await fetch(process.env.SLOW_URL)).text(),
    } }`,
  'schema/blog.graphql':
    'type Query { posts: [Post!]! greeting: String broken: String slow: String } type Post { id: ID! }',
})

let database = null
beforeAll(async () => {
  database = await scratch('sqlite')
  await database.create({ posts: { columns: { id: 'int', title: 'text' }, rows: [{ id: 1, title: 'First' }] } })
})
afterAll(() => database.drop())

test.each(['SIGTERM', 'SIGINT'])('it hides its insides, and on %s finishes the request in flight', async (signal) => {
  const slow = createServer()
  await once(slow.listen(0, '127.0.0.1'), 'listening')
  const env = { SLOW_URL: `http://127.0.0.1:${slow.address().port}` }
  const server = await serve(['--database', database.url], { cwd: folder(files()), env })
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/)
  expect(await server.ask('{ posts { id } }', EXPLAIN)).toEqual({ data: { posts: [{ id: '1' }] } })
  expect(JSON.stringify(await server.ask('{ broken }'))).not.toContain('a detail')

  const answer = server.data('{ slow }')
  const [, response] = await once(slow, 'request')
  const ended = server.stop(signal)
  const isListening = () => fetch(new URL('/health', server.url)).then(Boolean, () => false)
  while (await isListening());
  void server.stop(signal)
  response.end('done')
  expect(await answer).toEqual({ slow: 'done' })
  expect((await ended).code).toBe(0)
  slow.close()
})

test('--dev explains, unmasks, and follows edits but not mistakes', async () => {
  const cwd = folder(files())
  const server = await serve(['--dev', '--database', database.url], { cwd })
  expect((await server.ask('{ posts { id } }', EXPLAIN)).extensions.joinery.statements).toHaveLength(1)
  expect((await server.ask('{ broken }')).errors[0].message).toBe('a detail')

  save(cwd, { 'schema/more/post.graphql': 'extend type Post { titel: String }' })
  await server.printed('Still serving')
  expect(server.output.stderr).toMatch(/post\.graphql:1: Post\.titel has no column/)
  expect(await server.data('{ posts { id } }')).toEqual({ posts: [{ id: '1' }] })

  save(cwd, { 'schema/more/post.graphql': 'extend type Post { title: String }' })
  await server.printed('Reloaded')
  expect(await server.data('{ posts { title } }')).toEqual({ posts: [{ title: 'First' }] })

  save(cwd, { 'relations.config.ts': 'export default {' })
  await server.printed('Still serving', 2)
  save(cwd, { 'relations.config.ts': files()['relations.config.ts'] })
  await server.printed('Reloaded', 2)

  save(cwd, { 'resolvers.ts': files('Hej')['resolvers.ts'] })
  await server.printed('Reloaded', 3)
  expect(await server.data('{ greeting }')).toEqual({ greeting: 'Hej' })
  expect((await server.stop()).code).toBe(0)
})
