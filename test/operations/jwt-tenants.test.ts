// Runs examples/jwt-tenants as its README does.
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import jwt from 'jsonwebtoken'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { scratch } from '../support/scratch.js'
import { launch } from './support/serve.js'

const JWT_SECRET = 'a secret that only this test uses'
const example = (name) => fileURLToPath(new URL(`../../examples/jwt-tenants/${name}`, import.meta.url))
const script = (name, ...args) =>
  execFileSync(process.execPath, [example(name), ...args], { env: { JWT_SECRET }, encoding: 'utf8' }).trim()
const sign = (claims, options, secret = JWT_SECRET) => jwt.sign(claims, secret, { audience: 'projects', ...options })
const bearing = (token) => ({ headers: token ? { authorization: `Bearer ${token}` } : {} })
const codeOf = ({ errors }) => errors?.[0].extensions.code

const database = {}
const server = {}
const askAs = (claims, query) => server.ask(query, bearing(sign(claims)))
const [acme, globex] = [{ tenant: 'acme' }, { tenant: 'globex' }]

beforeAll(async () => {
  Object.assign(database, await scratch('sqlite'))
  script('seed.mjs', database.url.replace('sqlite:', ''))
  const env = { JWT_SECRET, DATABASE_URL: database.url }
  Object.assign(server, await launch({ file: example('relations.config.ts') }, { env }))
})
afterAll(async () => {
  await server.stop?.()
  await database.drop?.()
})

test("the README's request gets the README's answer", async () => {
  expect(await server.ask('{ projects { name tasks { title } } }', bearing(script('token.mjs', 'acme')))).toEqual({
    data: { projects: [{ name: 'Rocket skates', tasks: [{ title: 'Order fuel' }, { title: 'Find brakes' }] }] },
  })
})

test('tenants that send one operation at the same time each get their own rows', async () => {
  const cases = [
    [acme, { projects: [{ id: '1' }], project: { id: '1' }, tasksCount: 2 }],
    [globex, { projects: [{ id: '2' }], project: null, tasksCount: 1 }],
    [{}, { projects: [], project: null, tasksCount: 0 }],
  ]
  const check = async ([claims, data]) =>
    expect(await askAs(claims, '{ projects { id } project(id: 1) { id } tasksCount }')).toEqual({ data })
  await Promise.all(Array.from({ length: 30 }, (_, i) => check(cases[i % 3])))
})

test('only an admin reads a budget', async () => {
  const query = '{ projects { budget } }'
  expect(await askAs({ ...acme, role: 'admin' }, query)).toEqual({ data: { projects: [{ budget: 9000 }] } })
  const denied = await askAs(acme, query)
  expect([denied.data, codeOf(denied)]).toEqual([{ projects: [{ budget: null }] }, 'FORBIDDEN'])
})

test('a tenant writes only its own tasks', async () => {
  const finish = 'mutation { updateTask(id: 2, input: { done: true }) { done } }'
  const plant = 'mutation { createTask(input: { title: "Spy", project: { connect: 1 } }) { id } }'
  expect([codeOf(await askAs(globex, finish)), codeOf(await askAs(globex, plant))]).toEqual(['NOT_FOUND', 'NOT_FOUND'])
  expect(await database.rows('select done from tasks where project_id = 1')).toEqual([{ done: 1 }, { done: 0 }])
  expect(await askAs(acme, finish)).toEqual({ data: { updateTask: { done: true } } })
})

test.each([
  ['no token', undefined],
  ['an expired token', sign(acme, { expiresIn: -60 })],
  ['a token for another audience', sign(acme, { audience: 'billing' })],
  ['a token signed with another key', sign(acme, {}, 'another secret')],
  ['an unsigned token', sign(acme, { algorithm: 'none' }, null)],
])('a request with %s is refused', async (_, token) => {
  const response = await server.post('{ projects { name } }', bearing(token))
  expect([response.status, (await response.json()).data]).toEqual([401, undefined])
})

test('the health checks need no token', async () => {
  expect([await server.status('/health'), await server.status('/ready')]).toEqual([200, 200])
})
