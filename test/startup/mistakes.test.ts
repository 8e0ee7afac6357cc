import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as api from 'graphql-joinery'
import { describe, expect, onTestFinished, test } from 'vitest'
import { loadConfig } from '../../src/config/load.js'
import { engines } from '../support/scratch.js'
import { starter } from './start.js'

const { belongsTo, belongsToJson, belongsToMany, hasMany, merged, morphTo, reverse, through } = api

const tables = {
  users: { columns: { id: 'int', name: 'varchar(20)', deleted_at: 'datetime null' } },
  posts: {
    columns: { id: 'int', title: 'varchar(20)', author_id: 'int references users', editor_id: 'int references users' },
  },
  logs: { columns: { line: 'varchar(20)' }, key: [] },
}

describe.each(engines)('mistakes in files on %s', (engine) => {
  const app = starter(engine, tables)

  test('are reported at once, each with its file, line and a suggestion', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'joinery-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    const write = (name, lines) => writeFileSync(join(folder, name), lines.join('\n'))
    write('users.graphql', [
      'type Query { users: [User!]!  posts: [Post!]! }',
      'type User {',
      'id: ID!',
      'nmae: String',
      '}',
    ])
    write('posts.graphql', ['type Post {', '"""', 'What it is called.', '"""', 'titel: String', 'user: User', '}'])
    write('relations.config.ts', [
      "import { defineConfig, hasMany } from 'graphql-joinery'",
      'export default defineConfig({',
      `  database: ${JSON.stringify(app.database.url)},`,
      "  schema: '*.graphql',",
      '  types: {',
      '    User: {',
      "      softDelete: 'delted_at',",
      "      relations: { written: hasMany('Post', { foreignKey: 'autor_id' }) },",
      '    },',
      '    Psot: {},',
      '  },',
      '})',
    ])
    const config = await loadConfig(join(folder, 'relations.config.ts'), api)
    const { message } = await api.createGateway(config).catch((error) => error)
    expect(message).toMatch(/users\.graphql:4: .*nmae.*"?name/)
    expect(message).toMatch(/posts\.graphql:5: .*titel.*title/)
    expect(message).toMatch(/posts\.graphql:6: (?=.*author_id).*editor_id/)
    expect(message).toMatch(/relations\.config\.ts:7: .*delted_at.*deleted_at/)
    expect(message).toMatch(/relations\.config\.ts:8: .*autor_id.*author_id/)
    expect(message).toMatch(/relations\.config\.ts:10: .*Psot.*Post/)
    expect(message).toMatch(/^6 mistakes/)
  })
})

describe('a mistake stops start-up', () => {
  const app = starter('sqlite', tables)
  const typeDefs = `
    type Query { users: [User!]! }
    type User { id: ID!  name: String }
    type Post { id: ID!  title: String  author: User }`
  const user = (User) => ({ types: { User } })
  const related = (relations) =>
    user({ relations: { posts: hasMany('Post', { foreignKey: 'author_id' }), ...relations } })
  const posts = (options) => related({ posts: hasMany('Post', { foreignKey: 'author_id', ...options }) })
  const adding = (sdl) => ({ typeDefs: [typeDefs, sdl] })

  // biome-ignore format: a table
  test.each([
    ['a circular through', related({ a: through(['b', 'author']), b: through(['a', 'posts']) }), /User\.a.*User\.b.*User\.a/],
    ['a relation that reverses itself', related({ a: reverse('User.a') }), /User\.a.*User\.a/],
    ['a relation that merges itself', related({ a: merged(['posts', 'a']) }), /User\.a.*User\.a/],
    ['a missing hop', related({ a: through(['posts', 'autor']) }), /posts.*autor.*author/],
    ['no hops', related({ a: through([]) }), /relations\.a/],
    ["a hop's option", related({ a: through([{ relation: 'posts', wehre: {} }]) }), /wehre.*where/],
    ['a missing relation to reverse', related({ a: reverse('Post.autor') }), /autor.*author/],
    ['a merge of two types', related({ self: through(['posts', 'author']), a: merged(['posts', 'self']) }), /Post.*User|User.*Post/],
    ["a relation's type", related({ a: hasMany('Psot') }), /Psot.*Post/],
    ["a relation's option", posts({ orderby: [] }), /orderby.*orderBy/],
    ['an option of another helper', related({ a: belongsTo('Post', { localKey: 'id' }) }), /localKey/],
    ['keys of unequal length', posts({ localKey: ['id', 'name'] }), /relations\.posts/],
    ["a relation's filter", posts({ where: { titel: { eq: 'x' } } }), /titel.*title/],
    ["a filter's operator", posts({ where: { title: { startswith: 'x' } } }), /startswith.*startsWith/],
    ["a relation's order", posts({ orderBy: [{ title: 'desc' }] }), /orderBy\.title.*DESC/],
    ['a strategy', posts({ strategy: 'bacth' }), /batch/],
    ['a junction', related({ a: belongsToMany('Post', { table: 'log' }) }), /logs/],
    ['a JSON key in a number', related({ a: belongsToJson('Post', { foreignKey: 'id->posts' }) }), /users\.id.*JSON/],
    ['morph columns', related({ a: morphTo() }), /relations\.a/],
    ['a key of the config', { limit: {} }, /limit.*limits/],
    ['the name of a limit', { limits: { walkdepth: 5 } }, /walkdepth.*walkDepth/],
    ['the value of a limit', { limits: { depth: -1 } }, /limits\.depth/],
    ['a key of a type', user({ polcy: () => false }), /polcy.*policy/],
    ['a policy that is no function', user({ policy: { id: { eq: 1 } } }), /policy.*function/],
    ["a field policy's field", user({ fieldPolicy: { nmae: () => false } }), /nmae.*name/],
    ['a table', user({ table: 'usres' }), /usres.*users/],
    ['a key column', user({ key: 'ide' }), /ide.*id/],
    ['a mapped field', user({ columns: { nmae: 'name' } }), /nmae.*name/],
    ['a scope', user({ scopes: { named: { nmae: { isNull: false } } } }), /nmae.*name/],
    ['a circular scope', user({ scopes: { a: { scopes: ['b'] }, b: { scopes: ['a'] } } }), /scopes\.[ab]/],
    ['a soft delete that cannot be null', user({ softDelete: 'name' }), /softDelete.*null/],
    ["a resolver's field", { resolvers: { User: { nmae: () => '' } } }, /nmae.*name/],
    ["a resolver's needs", { resolvers: { User: { name: { needs: ['nmae'], resolve: () => '' } } } }, /nmae.*name/],
    ['a syntax error', adding('\n\ntype {'), /:3.*Syntax Error/],
    ['an unknown type', adding('extend type User { friend: Usr }'), /Usr.*User/],
    ['an unknown directive', adding('extend type User @tre'), /tre.*tree/],
    ['a root argument', adding('extend type Query { user(nmae: String): User }'), /nmae.*name/],
    ['a root field without a table', adding('extend type Query { all: [Usre!]! } type Usre { id: ID! }'), /Usre.*users/],
    ['an ambiguous relation', adding('extend type User { things: [Post!]! }'), /author_id.*editor_id/],
    ['a tree without its parent key', adding('extend type User @tree'), /parent_id/],
    ["a tree's argument", adding('extend type Post @tree(parentkey: "editor_id")'), /parentkey.*parentKey/],
    ["a graph's edges", adding('extend type User @graph(edges: "psots")'), /psots.*posts/],
    ['a list over a number', adding('type Log { line: String }  extend type Post { editorId: [Int!] }'), /editorId.*Int/],
    ['a glob without files', { typeDefs: undefined, schema: 'nowhere/*.graphql' }, /nowhere/],
  ])('%s', async (_name, config, pattern) => {
    expect(await app.refusal({ typeDefs, ...config })).toMatch(pattern)
  })

  test('a misspelt key does not hide the mistakes of the SDL', async () => {
    const message = await app.refusal({
      ...adding('extend type Post { titel: String }'),
      ...user({ softdelete: 'deleted_at' }),
    })
    expect(message).toMatch(/softdelete.*softDelete/)
    expect(message).toMatch(/titel.*title/)
  })
})
