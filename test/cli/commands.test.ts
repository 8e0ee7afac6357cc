import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSchema } from 'graphql'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { engines, scratch } from '../support/scratch.js'
import { fails, folder, joinery, serve, succeeds } from './support.js'

const TABLES = {
  folders: {
    columns: { id: 'int', parent_id: 'int null', path: 'text null', owner: 'int', options: 'json null' },
    rows: [
      { id: 1, owner: 1 },
      { id: 2, parent_id: 1, owner: 1 },
      { id: 3, parent_id: 2, owner: 2 },
    ],
  },
  parts: { columns: { id: 'int' }, rows: [{ id: 1 }, { id: 2 }] },
  part_edges: {
    columns: { parent_id: 'int', child_id: 'int' },
    key: ['parent_id', 'child_id'],
    rows: [{ parent_id: 1, child_id: 2 }],
  },
  part_closure: {
    columns: { ancestor_id: 'int', descendant_id: 'int', depth: 'int' },
    key: ['ancestor_id', 'descendant_id'],
  },
}

const FILES = {
  'relations.config.ts': `import { defineConfig, hasMany, hasManyJson } from 'graphql-joinery'
    export default defineConfig({
      database: process.env.DATABASE_URL,
      schema: 'schema.graphql',
      types: {
        Folder: { policy: (context) => ({ owner: { eq: context.user } }), mutations: ['delete'] },
        Part: {
          relations: {
            homes: hasMany('Folder', { foreignKey: 'options->part_id', strategy: 'batch' }),
            mentions: hasManyJson('Folder', { foreignKey: 'options->part_ids' }),
          },
        },
      },
    })`,
  'schema.graphql': `type Query { folders: [Folder!]!  part(id: ID!): Part }
    type Folder @tree(path: "path") { id: ID! }
    type Part @graph(edges: "part_edges", closure: "part_closure") { id: ID!  homes: [Folder!]!  mentions: [Folder!]! }`,
  'query.graphql': 'query One($id: ID!) { part(id: $id) { children { id } homes { id } } }',
}

describe.each(engines)('the commands on %s', (engine) => {
  let database = null
  let options = null
  beforeAll(async () => {
    database = await scratch(engine)
    await database.create(TABLES)
    options = { cwd: folder(FILES), env: { DATABASE_URL: database.url } }
  })
  afterAll(() => database.drop())

  test('check finds missing indexes and stale rows, and its advice cures both', async () => {
    const before = await joinery(['check'], options)
    expect(before.code).toBe(1)
    expect(before.stderr).toMatch(/Folder: .* of 3 rows is stale. Run: joinery rebuild Folder\nPart: /)
    const targets = [...before.stdout.matchAll(/ ON (.*);/g)].map(([, target]) => target.replace(/["`]/g, ''))
    expect(targets.sort()).toEqual(
      [
        'folders (parent_id)',
        'part_edges (child_id)',
        'part_closure (descendant_id)',
        ...{
          sqlite: ['folders (path)', "folders (json_extract(options, '$.part_id'))"],
          postgres: [
            'folders (path text_pattern_ops)',
            "folders ((options->>'part_id'))",
            'folders USING gin (options)',
          ],
          mysql: ['folders (path(255))'],
        }[familyOf(engine)],
      ].sort(),
    )
    await database.run(before.stdout)
    expect(await succeeds(['rebuild', 'Folder'], options)).toMatchObject({
      stdout: 'Rebuilt Folder: 3 rows.\n',
      stderr: expect.stringContaining('Folder: 3 of 3'),
    })
    await succeeds(['rebuild', 'Part'], options)
    expect(await database.rows('select path from folders where id = 3')).toEqual([{ path: '1.2.3' }])
    await succeeds(['check', '--strict'], options)
  })

  test('explain prints each statement with its parameters and its plan', async () => {
    const args = ['explain', 'query.graphql', '--variables', '{"id": 1}', '--context', '{"user": 4711}', '--analyze']
    const { stdout } = await succeeds(args, options)
    expect(stdout).toMatch(/^-- Statement 1 of 2, [\d.]+ ms\n-- Parameters: /)
    expect(stdout).toMatch(/-- Statement 2 of 2, .*\n-- .*batch.*\n-- Parameters: .*4711/)
    expect(stdout).toMatch(/^\s*from\n/m)
    expect(stdout).toMatch(
      { sqlite: /^-- +SEARCH/m, postgres: /^-- Execution Time/m, mysql: /r_rows|actual time/ }[familyOf(engine)],
    )
  })

  test.runIf(engine === 'postgres')('check asks for GiST on an ltree, beside any other index', async () => {
    await database.run(`create extension ltree; create table areas (id int primary key, parent_id int, path ltree);
      create index on areas (parent_id); create index on areas (path)`)
    const typeDefs = 'type Query { areas: [Area!]! } type Area @tree(path: "path") { id: ID! }'
    const cwd = folder({
      'relations.config.ts': `export default ${JSON.stringify({ database: database.url, typeDefs })}`,
    })
    expect((await succeeds(['check'], { cwd })).stdout).toContain('ON "areas" USING gist ("path");')
  })

  describe.runIf(engine === 'sqlite')('and what no engine changes', () => {
    test('explain never runs a mutation', async () => {
      const input = 'mutation { deleteFolder(id: 3) }'
      expect(await fails(1, ['explain', '-', '--context', '{"user": 2}'], { ...options, input })).toContain(
        'no mutation',
      )
      expect(await database.rows('select id from folders')).toHaveLength(3)
    })

    test.concurrent.each([
      [[], '{\n nope }', 'stdin:2: Cannot query field "nope"'],
      [[], '{ folders {', 'stdin:1: Syntax Error'],
      [[], 'query A { __typename } query B { __typename }', 'Choose with --operation: A, B.'],
      [['--variables', '{id: 1}'], '{ __typename }', '--variables must be a JSON object'],
    ])('explain %j refuses %j', async (args, input, message) => {
      expect(await fails(1, ['explain', '-', ...args], { ...options, input })).toContain(message)
    })

    test('print-schema prints a schema that graphql-js reads', async () => {
      const schema = buildSchema((await succeeds(['print-schema'], options)).stdout)
      expect(Object.keys(schema.getQueryType().getFields())).toContain('foldersTree')
    })

    test('rebuild names the type that was meant', async () => {
      expect(await fails(1, ['rebuild', 'Foldr'], options)).toMatch(/no mapped type Foldr.*Folder/)
    })

    test('init overwrites nothing without --force, and leaves other SDL out of its glob', async () => {
      const out = folder({ 'relations.config.ts': 'mine', 'schema/other.graphql': 'type Other' })
      const args = ['init', '--out', out]
      expect(await fails(1, args, options)).toContain('--force')
      expect(readFileSync(join(out, 'relations.config.ts'), 'utf8')).toBe('mine')
      expect(existsSync(join(out, 'schema/schema.graphql'))).toBe(false)
      await succeeds([...args, '--force'], options)
      await succeeds(['print-schema'], { cwd: out })
    })
  })
})

test('a computed field with arguments gets a warning at start-up and from check', async () => {
  const database = await scratch('sqlite')
  onTestFinished(database.drop)
  await database.create({ posts: { columns: { id: 'int' } } })
  const cwd = folder({
    'relations.config.ts': `export default {
      database: ${JSON.stringify(database.url)},
      typeDefs: 'type Query { posts: [Post!]! }  type Post { plain: Int  scaled(by: Int): Int }',
      types: { Post: { computed: { plain: (row) => row.ref('id'), scaled: (row) => row.ref('id') } } },
    }`,
  })
  const warning = 'Post.scaled is computed, and its arguments have no effect until'
  const { stdout } = await succeeds(['check'], { cwd })
  expect(stdout).toContain(warning)
  expect(stdout).toContain('no mistakes, 1 warning.')
  const server = await serve([], { cwd })
  expect((await server.stop()).stderr).toContain(warning)
})
