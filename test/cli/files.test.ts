// Files as people save them.
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { readText } from '../../src/config/read-text.js'
import { scratch } from '../support/scratch.js'
import { fails, folder, succeeds } from './support.js'

const crlf = (text) => text.replaceAll('\n', '\r\n')
const FORMS = {
  'UTF-8 with a byte-order mark and CRLF': (text) => `\ufeff${crlf(text)}`,
  'UTF-16 as PowerShell writes it': (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le'),
  'big-endian UTF-16 without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
}

let database = null
beforeAll(async () => {
  database = await scratch('sqlite')
  await database.create({ posts: { columns: { id: 'int', größe: 'text' } } })
})
afterAll(() => database.drop())

const project = () => ({
  '.env': `DATABASE_URL="${database.url}"\n# A comment\nexport COLUMN=größe\n`,
  'relations.config.ts': `import { defineConfig } from 'graphql-joinery'
    export default defineConfig({
      database: process.env.DATABASE_URL,
      schema: 'my schema/*.graphql',
      types: { Post: { columns: { size: process.env.COLUMN } } },
    })\n`,
  'my schema/a post.graphql': 'extend type Post {\n  size: String\n}\nextend type Query {\n  posts: [Post!]!\n}\n',
  'my schema/base.graphql': 'type Query {\n  post(id: ID!): Post\n}\ntype Post {\n  id: ID!\n}\n',
  'my query.graphql': 'query ($size: String!) {\n  posts(where: { size: { eq: $size } }) { id }\n}\n',
  'variables.json': '{ "size": "groß" }\n',
})

test.concurrent.each(Object.entries(FORMS))('every file may be %s', async (_, encode) => {
  const path = folder(Object.fromEntries(Object.entries(project()).map(([name, text]) => [name, encode(text)])))
  const [config, query, variables] = ['relations.config.ts', 'my query.graphql', 'variables.json'].map((name) =>
    join(path, name),
  )
  const { stdout } = await succeeds(['explain', query, '--config', config, '--variables', `@${variables}`])
  expect(stdout).toContain('"größe"')
  expect(stdout).toContain('"groß"')
})

test('a legacy code page is refused with its line, not guessed', () => {
  const path = folder({ 's.graphql': Buffer.from('type Post {\n  "Größe"\n  size: Int\n}', 'latin1') })
  expect(() => readText(join(path, 's.graphql'))).toThrow(/s\.graphql: line 2 is not UTF-8\. Save the file as UTF-8/)
})

test('.env never overrides a real variable', async () => {
  const options = { cwd: folder(project()), env: { DATABASE_URL: 'sqlite:other.db' } }
  expect(await fails(1, ['check'], options)).toContain('other.db does not exist')
})

test('a folder called .env is passed over, and a cache that cannot be written is done without', async () => {
  const { '.env': _, ...files } = project()
  const cwd = folder({ ...files, '.env/bin/python': '', 'no folder': '' })
  const env = { DATABASE_URL: database.url, COLUMN: 'größe', XDG_CACHE_HOME: join(cwd, 'no folder') }
  expect((await succeeds(['check'], { cwd, env })).stderr).toBe('')
})
