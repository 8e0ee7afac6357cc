import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { scratch } from '../support/scratch.js'
import { fails, folder, save, succeeds } from './support.js'

const SDL = `
type Query { posts: [Post!]!  feed(since: DateTime): [Post!]!  find(by: Search!, limit: Int = 5): [Post!]! }
input Search { text: String!  or: [Search!] }
enum Status { DRAFT  LIVE }
type User { id: ID!  name: String!  email: String  posts: [Post!]!  initial: String! }
type Category @tree { id: ID!  name: String! }
type Post { id: ID!  title: String!  status: Status  length: Int  author: User  excerpt(length: Int!): String! }`

const config = (body) => `defineConfig({ database, context: () => ({ userId: 1 }), ${body} })`
const onPost = (body) => config(`types: { Post: { ${body} } }`)
const IMPORTS = `import { belongsTo, defineConfig, hasMany, orderByRaw, sql, type Where, whereRaw } from 'graphql-joinery'
const database = process.env.DATABASE_URL!`

const GOOD = `${IMPORTS}
const live: Where<'Post'> = { status: { eq: 'LIVE' } }
const unchecked: Where = { title: { neq: '' } }
export default ${config(`
  schema: 'schema.graphql',
  types: {
    Category: { policy: () => ({ or: [{ isRoot: true }, { ancestorsAndSelf: { some: { name: { eq: 'a' } } } }] }) },
    User: {
      relations: { posts: hasMany('Post', { foreignKey: 'author_id', where: live, orderBy: [{ id: 'DESC' }] }) },
      showWhen: { email: ({ userId }) => ({ id: { eq: userId } }) },
      fieldPolicy: { posts: ({ userId }) => userId > 0 },
    },
    Post: {
      relations: { author: belongsTo('User', { foreignKey: 'author_id' }) },
      computed: { length: (row) => sql\`length(\${row.ref('body')})\` },
      scopes: { live },
      policy: async ({ userId }) =>
        userId === 0 || { or: [live, unchecked, { authorId: { eq: userId }, category: { isLeaf: true } }], scopes: ['live'] },
      mutations: {
        create: { fields: ['title'], set: { author_id: ({ context }) => context.userId } },
        update: { policy: ({ userId }) => ({ ...live, author_id: { eq: userId } }), after: ({ row }) => row.title.length },
      },
    },
  },
  queries: {
    feed: ({ args }) => ({
      where: { and: [whereRaw((row) => sql\`\${row.ref('body')} > \${args.since?.trim()}\`), { author: { name: { eq: 'a' } } }] },
      orderBy: [orderByRaw((row) => row.ref('id')), { author: { posts: { count: 'DESC' } } }],
    }),
  },
  resolvers: {
    Query: {
      find: (_, { by, limit }, { joinery }, info) =>
        joinery.load(info, { where: { title: { eq: by.or?.[0]?.text } }, limit: limit ?? 5 }),
    },
    User: { initial: (user) => user.name[0] },
    Post: { excerpt: { needs: ['body'], resolve: (post, { length }) => post.body.slice(0, length) } },
  },`)}`

/** Each mistake, with the name that its error must give. */
const MISTAKES = [
  ['Psot', config('types: { Psot: {} }')],
  ['autor_id', onPost('policy: ({ userId }) => ({ autor_id: { eq: userId } })')],
  ['autor_id', onPost("policy: ({ userId }) => ({ title: { eq: '' }, autor_id: { eq: userId } })")],
  [
    'nmae',
    onPost('policy: async ({ userId }) => userId > 1 || { or: [{ author: { id: { eq: 1 }, nmae: { eq: 1 } } }] }'),
  ],
  ['equals', onPost('policy: () => ({ id: { gt: 0, equals: 1 } })')],
  ['softDeletes', onPost("table: 'posts', softDeletes: 'body'")],
  // TypeScript points at this value without printing it.
  ["'never'", onPost("softDelete: 'removed_at'")],
  ['titel', onPost("scopes: { live: { id: { gt: 0 }, titel: { eq: '' } } }")],
  ['draft', onPost("scopes: { live: { scopes: ['draft'] } }")],
  ['bdoy', onPost("computed: { length: (row) => row.ref('bdoy') }")],
  ['titel', onPost('fieldPolicy: { title: () => true, titel: () => false }')],
  ['titel', onPost('showWhen: { status: () => ({ id: { eq: 1 }, titel: { eq: 1 } }) }')],
  ['titel', onPost("mutations: { create: { fields: ['titel'] } }")],
  ['autor_id', onPost('mutations: { create: { set: { body: () => 1, autor_id: () => 1 } } }')],
  ['autor_id', onPost('mutations: { delete: { policy: () => ({ id: { eq: 1 }, autor_id: { eq: 1 } }) } }')],
  ['titel', onPost('mutations: { update: { after: ({ row }) => row.titel } }')],
  ['Usr', "belongsTo('Usr')"],
  ['autor_id', "hasMany('Post', { foreignKey: 'autor_id' })"],
  ['titel', "hasMany('Post', { orderBy: [{ titel: 'ASC' }] })"],
  ['titel', config("queries: { feed: () => ({ where: { id: { eq: 1 }, titel: { eq: '' } } }) }")],
  ['until', config('queries: { feed: ({ args }) => ({ where: { id: { eq: args.until } } }) }')],
  ['nmae', config('resolvers: { User: { initial: (user) => user.nmae } }')],
  ['email', config('resolvers: { User: { initial: (user) => user.email.length } }')],
  ['intial', config('resolvers: { User: { intial: () => 1 } }')],
  ['title', config("resolvers: { Post: { excerpt: { needs: ['body'], resolve: (post) => post.title } } }")],
  ['size', config('resolvers: { Post: { excerpt: (_, { size }) => size } }')],
  [
    'titel',
    config(
      'resolvers: { Query: { find: (_, __, { joinery }, info) => joinery.load(info, { where: { titel: {} } }) } }',
    ),
  ],
]

let database
let cwd
let env
beforeAll(async () => {
  database = await scratch('sqlite')
  await database.run(`
    create table users (id integer primary key, name text not null, email text);
    create table categories (id integer primary key, parent_id integer references categories, name text not null);
    create table posts (id integer primary key, author_id integer references users,
      category_id integer references categories, title text not null, body text not null, status text)`)
  env = { DATABASE_URL: database.url }
  cwd = folder({ 'package.json': '{ "type": "module" }', 'schema.graphql': SDL, 'relations.config.ts': GOOD })
  await succeeds(['types'], { cwd, env })
})
afterAll(() => database.drop())

/** The compiler's errors, one text for each. */
async function errorsIn(...files) {
  const paths = { 'graphql-joinery': [resolve('dist/index.d.ts')] }
  const types = { typeRoots: [resolve('node_modules/@types')], types: ['node'], paths, noErrorTruncation: true }
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', skipLibCheck: true, ...types }
  save(cwd, { 'tsconfig.json': JSON.stringify({ compilerOptions, files }) })
  const tsc = resolve('node_modules/typescript/bin/tsc')
  const { stdout } = await promisify(execFile)(process.execPath, [tsc], { cwd }).catch((failure) => failure)
  return stdout.split(/^(?=\S)/m).filter(Boolean)
}

test('with the declarations, a good config compiles and each wrong name is an error', async () => {
  const fileOf = (index) => `mistake${index}.ts`
  save(cwd, Object.fromEntries(MISTAKES.map(([, code], index) => [fileOf(index), `${IMPORTS}\n${code}`])))
  // As a .ts file, since skipLibCheck would pass over a mistake in a .d.ts file.
  await succeeds(['types', '--out', 'generated/names.ts'], { cwd, env })
  expect(readFileSync(join(cwd, 'generated/names.ts'), 'utf8')).toBe(
    readFileSync(join(cwd, 'joinery-env.d.ts'), 'utf8'),
  )
  const errors = await errorsIn(
    'generated/names.ts',
    'relations.config.ts',
    ...MISTAKES.map((_, index) => fileOf(index)),
  )
  expect(errors.filter((error) => !error.startsWith('mistake'))).toEqual([])
  // The error for a returned filter prints the whole config too, so there the name must end a path.
  const names = (error, name) => (error.includes('unknownNames') ? error.includes(`.${name}"`) : error.includes(name))
  const missed = MISTAKES.filter(
    ([name], index) => !errors.some((error) => error.startsWith(fileOf(index)) && names(error, name)),
  )
  expect(missed).toEqual([])
})

test('without them, any name compiles', async () => {
  const unchecked = MISTAKES.filter(([name]) => name !== 'softDeletes').map(([, code]) => code)
  save(cwd, { 'unchecked.ts': [IMPORTS, ...unchecked].join('\n') })
  expect(await errorsIn('relations.config.ts', 'unchecked.ts')).toEqual([])
})

test('it overwrites only a file of its own', async () => {
  expect(await fails(1, ['types', '--out', 'relations.config.ts'], { cwd, env })).toContain(
    'was not written by this command',
  )
  expect(readFileSync(join(cwd, 'relations.config.ts'), 'utf8')).toBe(GOOD)
  await succeeds(['types'], { cwd, env })
})
