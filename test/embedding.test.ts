import { execFile } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { SpanKind, SpanStatusCode, trace } from '@opentelemetry/api'
import { InMemorySpanExporter } from '@opentelemetry/sdk-trace-base'
import Sqlite from 'better-sqlite3'
import { versionInfo } from 'graphql'
import { CamelCasePlugin, Kysely, MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely'
import mysql from 'mysql2'
import pg from 'pg'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { generateTypes } from '../examples/codegen.js'
import { createApp } from '../examples/existing-yoga.js'
import { observedGateway, startTracing } from '../examples/observability.js'
import { shop } from '../examples/shop.js'
import * as plugins from '../examples/yoga-plugins.js'
import { familyOf } from './support/engines.js'
import { engines, scratch } from './support/scratch.js'

const ORDERS = '{ orders { total customer { name } } }'
const ordersOf = (name, ...totals) => ({ data: { orders: totals.map((total) => ({ total, customer: { name } })) } })
const ADAS = ordersOf('Ada', '7.50', '12.00')

async function shopDatabase(engine) {
  const database = await scratch(engine)
  await database.create({
    customers: {
      columns: { id: 'int', name: 'varchar(20)' },
      rows: [
        { id: 1, name: 'Ada' },
        { id: 2, name: 'Bao' },
      ],
    },
    orders: {
      columns: { id: 'int', customer_id: 'int references customers', total: 'decimal(10,2)' },
      rows: [
        { id: 1, customer_id: 1, total: 7.5 },
        { id: 2, customer_id: 2, total: 3 },
        { id: 3, customer_id: 1, total: 12 },
      ],
    },
  })
  return database
}

/** The shop on a SQLite file of the running test's own, with the statements that it runs. */
async function ownShop() {
  const database = await shopDatabase('sqlite')
  onTestFinished(() => database.drop())
  const statements = []
  return { database, statements, config: { ...shop(database.url), onStatement: (event) => statements.push(event) } }
}

async function post(server, body, customer, url = 'http://localhost/graphql') {
  const headers = { 'content-type': 'application/json', ...(customer && { 'x-customer': customer }) }
  const text = JSON.stringify(typeof body === 'string' ? { query: body } : body)
  return (await server.fetch(url, { method: 'POST', headers, body: text })).json()
}

describe.each(engines)('an existing Yoga application on %s', (engine) => {
  const statements = []
  let database
  let db
  let app
  beforeAll(async () => {
    database = await shopDatabase(engine)
    const { url } = database
    const dialect = {
      sqlite: () => new SqliteDialect({ database: new Sqlite(url.slice('sqlite:'.length)) }),
      postgres: () => new PostgresDialect({ pool: new pg.Pool({ connectionString: url }) }),
      mysql: () => new MysqlDialect({ pool: mysql.createPool(url) }),
    }[familyOf(engine)]()
    db = new Kysely({ dialect, plugins: [new CamelCasePlugin()], log: (event) => void statements.push(event) })
    app = createApp(db)
  })
  afterAll(async () => {
    await db?.destroy()
    await database?.drop()
  })

  test("answers its own fields and Joinery's in one request, from the first", async () => {
    expect(await post(app, '{ version customers { id name supportUrl ordersCount } }', '1')).toEqual({
      data: {
        version: '1.4.2',
        customers: [
          { id: '1', name: 'Ada', supportUrl: '/support/1', ordersCount: 2 },
          { id: '2', name: 'Bao', supportUrl: '/support/2', ordersCount: 0 },
        ],
      },
    })
  })

  test("gives its own resolvers the row's key when the client did not ask for it", async () => {
    expect(await post(app, '{ customers(limit: 1) { supportUrl } }')).toEqual({
      data: { customers: [{ supportUrl: '/support/1' }] },
    })
  })

  test("passes its context to policies, and runs one statement on the application's connections", async () => {
    statements.length = 0
    expect(await post(app, ORDERS, '1')).toEqual(ADAS)
    expect(statements).toHaveLength(1)
    expect(await post(app, ORDERS)).toEqual({ data: { orders: [] } })
  })

  test('lets its resolvers load a selection, or return a key', async () => {
    statements.length = 0
    const bao = { name: 'Bao', orders: [{ total: '3.00' }] }
    expect(await post(app, '{ me { name orders { total } } }', '2')).toEqual({ data: { me: bao } })
    expect(statements).toHaveLength(1)
    expect(await post(app, '{ newestCustomer { name orders { total } } }', '2')).toEqual({
      data: { newestCustomer: bao },
    })
  })

  test('writes through the same instance', async () => {
    expect(await post(app, 'mutation { updateCustomer(id: 2, input: { name: "Bo" }) { name } }')).toEqual({
      data: { updateCustomer: { name: 'Bo' } },
    })
  })

  test('keeps its Kysely instance when Yoga is disposed', async () => {
    await app.dispose()
    expect(await db.selectFrom('customers').select('id').execute()).toHaveLength(2)
  })
})

describe.each(['before', 'after'])('plugins %s Joinery', (order) => {
  async function start(...others) {
    const { config, statements } = await ownShop()
    const app = plugins.createApp(config, order === 'before' ? others : [], order === 'after' ? others : [])
    onTestFinished(() => app.dispose())
    return { app, statements }
  }

  test('the response cache answers a repeat, for each customer apart, until a mutation', async () => {
    const { app, statements } = await start(plugins.responseCache())
    expect(await post(app, ORDERS, '1')).toEqual(ADAS)
    expect(await post(app, ORDERS, '1')).toEqual(ADAS)
    expect(statements).toHaveLength(1)
    expect(await post(app, ORDERS, '2')).toEqual(ordersOf('Bao', '3.00'))
    await post(app, 'mutation { updateCustomer(id: 2, input: { name: "Bo" }) { name } }', '2')
    await expect.poll(() => post(app, ORDERS, '2'), { timeout: 30_000 }).toEqual(ordersOf('Bo', '3.00'))
  })

  test('a persisted operation is one statement, and any other is refused', async () => {
    const { app, statements } = await start(plugins.persistedOperations(new Map([['abc', ORDERS]])))
    expect(await post(app, { extensions: { persistedQuery: { version: 1, sha256Hash: 'abc' } } }, '1')).toEqual(ADAS)
    expect((await post(app, ORDERS, '1')).errors[0].message).toBe('PersistedQueryOnly')
    expect(statements).toHaveLength(1)
  })

  test('wrapped resolvers are all called, once, and it is still one statement a request', async () => {
    const fields = []
    const { app, statements } = await start(plugins.fieldLog((field) => void fields.push(field)))
    for (const count of [1, 2]) {
      expect(await post(app, ORDERS, '2')).toEqual(ordersOf('Bao', '3.00'))
      expect(fields.splice(0).sort()).toEqual(['Customer.name', 'Order.customer', 'Order.total', 'Query.orders'])
      expect(statements).toHaveLength(count)
    }
  })
})

// Apollo Server 5 admits no other major.
test.runIf(versionInfo.major === 16)('Apollo Server answers from one statement, under the policies', async () => {
  const { startApollo } = await import('../examples/apollo-server.js')
  const { config, statements } = await ownShop()
  const { url, server } = await startApollo(config, 0)
  onTestFinished(() => server.stop())
  expect(await post(globalThis, ORDERS, '1', url)).toEqual(ADAS)
  expect(statements).toHaveLength(1)
  expect(await post(globalThis, ORDERS, undefined, url)).toEqual({ data: { orders: [] } })
  const { errors } = await post(globalThis, '{ orders(limit: -1) { id } }', '1', url)
  expect(errors[0].extensions.code).toBe('BAD_USER_INPUT')
})

test('GraphQL Code Generator types an operation from the printed schema', async () => {
  const { database, config } = await ownShop()
  const folder = mkdtempSync(join(tmpdir(), 'joinery-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const file = join(folder, 'relations.config.ts')
  writeFileSync(file, `export default ${JSON.stringify({ database: database.url, typeDefs: config.typeDefs })}`)
  const { stdout } = await promisify(execFile)(process.execPath, ['dist/cli/main.js', 'print-schema', '--config', file])
  const types = await generateTypes(
    stdout,
    'query Orders($where: OrderWhere) { orders(where: $where) { total customer { ordersCount } } }',
  )
  expect(types).toContain('export type OrderWhere = {')
  expect(types).toContain('OrdersQuery = { orders: Array<{ total: string, customer: { ordersCount: number } }> }')
})

test('onStatement and OpenTelemetry see each statement, also one that fails', async () => {
  const exporter = new InMemorySpanExporter()
  startTracing(exporter)
  onTestFinished(() => trace.disable())
  const { database, config } = await ownShop()
  const lines = []
  const { gateway, metrics } = await observedGateway(config, (line) => lines.push(line))
  onTestFinished(() => gateway.close())

  expect(await gateway.execute({ query: ORDERS, context: { customerId: '1' } })).toEqual(ADAS)
  await database.run('drop table orders')
  await gateway.execute({ query: ORDERS, context: { customerId: '1' } })

  expect(metrics).toEqual({ statements: 2, failures: 1, milliseconds: expect.any(Number) })
  expect(lines).toEqual([expect.stringMatching(/no such table.* in select /s)])
  const attributes = { 'db.system.name': 'sqlite', 'db.query.text': expect.stringContaining('"orders"') }
  expect(exporter.getFinishedSpans()).toMatchObject([
    { name: 'joinery.statement', kind: SpanKind.CLIENT, attributes, status: { code: SpanStatusCode.UNSET } },
    { name: 'joinery.statement', kind: SpanKind.CLIENT, attributes, status: { code: SpanStatusCode.ERROR } },
  ])
})

test('the code in docs/how-to/embed.md is that of the examples', () => {
  const files = readdirSync('examples').filter((name) => name.endsWith('.ts'))
  const sources = files.map((name) => readFileSync(join('examples', name), 'utf8'))
  const blocks = [...readFileSync('docs/how-to/embed.md', 'utf8').matchAll(/^```ts\n(.*?)^```/gms)].map(
    ([, code]) => code,
  )
  expect(blocks.length).toBeGreaterThan(0)
  const unindented = (text) => text.replace(/^ +/gm, '')
  for (const code of blocks) expect(unindented(sources.join('\n'))).toContain(unindented(code))
})
