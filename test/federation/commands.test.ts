// The command line, under `federation` and `relay`.
import { execFile } from 'node:child_process'
import { join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { composeServices } from '@apollo/composition'
import { parse } from 'graphql'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { fails, folder, joinery, save, succeeds } from '../cli/support.js'
import { scratch } from '../support/scratch.js'
import { tables } from './world.js'

const SDL = `
  type Query { shops: [Shop!]! @authenticated  product(sku: String!): Product  first: Product  node(id: ID!): Node }
  type Shop @key(fields: "id") @authenticated { id: ID!  name: String @authenticated }
  type Product @key(fields: "code") { id: ID!  sku: String! @inaccessible  code: String  builder: Maker }
  type Item { id: ID! }
  type Maker @key(fields: "id", resolvable: false) { id: ID! }`

let database
let cwd
beforeAll(async () => {
  database = await scratch('sqlite')
  await database.create(tables)
  cwd = folder({
    'schema.graphql': SDL,
    'relations.config.ts': `import { belongsTo, defineConfig } from 'graphql-joinery'
      export default defineConfig({
        database: '${database.url}',
        schema: 'schema.graphql',
        relay: true,
        federation: { prefix: 'Stock' },
        types: {
          Product: { relations: { builder: belongsTo('Maker', { foreignKey: 'maker_id', ownerKey: 'id' }) } },
          Shop: { fieldPolicy: { name: () => false } },
          Item: { policy: () => ({ id: { gt: 1 } }) },
        },
      })`,
  })
})
afterAll(() => database?.drop())

test('print-schema prints what composition takes', async () => {
  const { stdout } = await succeeds(['print-schema'], { cwd })
  expect(stdout).toContain('@key(fields: "code")')
  expect(composeServices([{ name: 'stock', url: '', typeDefs: parse(stdout) }]).errors).toBeUndefined()
})

test('check warns of a key without an index, and of what only a lookup opens or only the router guards', async () => {
  const { code, stdout } = await joinery(['check', '--strict'], { cwd })
  expect([code, stdout.match(/(?<=Warning: ).*?\.(?= |$)/gm)]).toEqual([
    1,
    [
      'no index serves products (code), which is searched for _entities.',
      'Product has no policy, and any of its rows can be read through node and _entities.',
      ...['Shop has @authenticated', 'Query.shops has @authenticated', 'Product.sku has @inaccessible'].map(
        (start) => `${start}, which does not cover the filters, counts and aggregates generated from it.`,
      ),
    ],
  ])
})

test('the config compiles against what `types` writes', async () => {
  await succeeds(['types'], { cwd })
  const paths = { 'graphql-joinery': [resolve('dist/index.d.ts')] }
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'preserve',
    target: 'es2023',
    types: [],
    paths,
  }
  save(cwd, { 'tsconfig.json': JSON.stringify({ compilerOptions }) })
  const run = promisify(execFile)(process.execPath, [resolve('node_modules/typescript/bin/tsc')], { cwd })
  expect((await run.catch((failure) => failure)).stdout).toBe('')
})

test('without @apollo/subgraph, start-up says what to install', async () => {
  save(cwd, {
    'uninstall.cjs': `const Module = require('node:module')
      const resolve = Module._resolveFilename
      Module._resolveFilename = (name, ...rest) => resolve.call(Module, name.replace('@apollo/', '@missing/'), ...rest)`,
  })
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(cwd, 'uninstall.cjs'))}` }
  expect(await fails(1, ['check'], { cwd, env })).toContain('npm install @apollo/subgraph')
})
