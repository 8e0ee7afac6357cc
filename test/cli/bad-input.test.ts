import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { scratch } from '../support/scratch.js'
import { fails, folder, succeeds } from './support.js'

let database = null
beforeAll(async () => {
  database = await scratch('sqlite')
  await database.create({ posts: { columns: { id: 'int', title: 'text' } } })
})
afterAll(() => database.drop())

/** A port on which every connection is dropped. */
async function deadPort() {
  const server = createServer((socket) => socket.destroy())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return server.address().port
}

test('--help lists the commands and exit codes, and --version the version', async () => {
  expect((await succeeds(['--help'])).stdout).toMatch(/serve.*init.*check.*explain.*print-schema.*rebuild.*Exit codes/s)
  expect((await succeeds(['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+/)
})

test.concurrent.each([
  [[], 'Usage'],
  [['srve'], 'Did you mean serve?'],
  [['serve', '--port', '4e3'], 'A port is a whole number'],
  [['serve', '--host', ''], 'Give an address'],
  [['serve', '--databse=postgres://me:hunter2@db/app'], 'unknown option'],
])('the usage %j is wrong', async (args, message) => {
  const stderr = await fails(2, args)
  expect(stderr).toContain(message)
  expect(stderr).not.toContain('hunter2')
})

test('a wrong URL is refused without its password', async () => {
  const stderr = await fails(1, ['serve', '--database', 'postgress://me:hunter2@db/app'])
  expect(stderr).toMatch(/^joinery: The database URL's scheme "postgress" is unknown\. .*\n$/)
  expect(stderr).not.toContain('hunter2')
})

test.concurrent.each(['postgres', 'mysql'])(
  'an unreachable %s server is named without its password',
  async (scheme) => {
    const port = await deadPort()
    const stderr = await fails(3, ['serve', '--database', `${scheme}://me:hunter2@127.0.0.1:${port}/app`])
    expect(stderr).toMatch(
      new RegExp(`^joinery: Cannot connect to the database ${scheme}://127.0.0.1:${port}/app: .+\n$`),
    )
    expect(stderr).not.toContain('hunter2')
  },
)

test.concurrent.each(['serve', 'init'])('%s does not create a missing SQLite file', async (command) => {
  const cwd = folder()
  expect(await fails(1, [command, '--database', 'blog.db'], { cwd })).toMatch(/blog\.db does not exist\.\n$/)
  expect(readdirSync(cwd)).toEqual([])
})

test('a file that is no database, or an empty one, is refused', async () => {
  const cwd = folder({ 'dump.sql': 'create table posts (id int);\n'.repeat(20), 'empty.db': '' })
  expect(await fails(3, ['serve', '--database', 'dump.sql'], { cwd })).toContain('not a database')
  expect(await fails(1, ['init', '--database', 'empty.db'], { cwd })).toContain('has no table to serve')
})

test('a port in use is named', async () => {
  const port = await deadPort()
  expect(await fails(1, ['serve', '--database', database.url, '--port', String(port)])).toContain(
    `joinery: Port ${port} on 127.0.0.1 is in use. Choose another with --port.\n`,
  )
})

test('a missing config is named', async () => {
  expect(await fails(1, ['serve'])).toMatch(/no config at .*relations\.config\.ts.*--database/)
})

const SDL = 'type Query { posts: [Post!]! }\ntype Post { id: ID! }'
const config = (more = '') =>
  `export default {\n  database: process.env.DATABASE_URL,\n  schema: '*.graphql',\n  ${more}\n}`

test.concurrent.each([
  ['a syntax error in the SDL', config(), 'type Query {\n  posts: [Post\n}', /^joinery: s\.graphql:3: Syntax Error/],
  ['a syntax error in the config', config('types: {,'), SDL, /^joinery: relations\.config\.ts:4: .*Unexpected token/],
  [
    'a config that throws',
    config("types: nope('Post')"),
    SDL,
    /^joinery: relations\.config\.ts:4: nope is not defined/,
  ],
  ['a missing import', `import './gone.js'\n${config()}`, SDL, /^joinery: relations\.config\.ts.*Cannot find module/],
  ['no default export', 'export const config = {}', SDL, /must have a default export/],
  ['a misspelt key', config('tpyes: {}'), SDL, /relations\.config\.ts:4: tpyes is not a known key.*types/],
  [
    'every mapping error at once',
    config("types: { Post: { softDelete: 'gone_at' } }"),
    `${SDL}\nextend type Post {\n  titel: String\n}\nextend type Query { users: [User!]! }\ntype User { id: ID! }`,
    /3 mistakes:\n.*relations\.config\.ts:4: .*gone_at.*\n.*s\.graphql:4: Post\.titel.*title.*\n.*s\.graphql:6: Query\.users/,
  ],
])('check reports %s', async (_, source, sdl, message) => {
  const cwd = folder({ 'relations.config.ts': source, 's.graphql': sdl })
  expect(await fails(1, ['check'], { cwd, env: { DATABASE_URL: database.url } })).toMatch(message)
})
