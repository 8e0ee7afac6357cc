import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { connect as connectTo, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { connect } from '../../src/db/connect.js'
import { parseTarget } from '../../src/db/target.js'
import { warningsOf } from '../operations/support/warnings.js'
import { engines, scratch } from '../support/scratch.js'
import { folder, succeeds } from './support.js'

async function listen(onSocket, ...address) {
  const server = createServer((socket) => onSocket(socket.on('error', () => {})))
  await once(server.listen(...address), 'listening')
  onTestFinished(() => void server.close())
  return server.address()
}

/** A PostgreSQL server without TLS that asks for the password in clear, and hangs up. */
async function passwordTaker() {
  const seen = {}
  const { port } = await listen(
    (socket) =>
      socket.on('data', (message) => {
        if (message.length === 8) return socket.write('N')
        if (message[0] === 0) return socket.write(Buffer.from([0x52, 0, 0, 0, 8, 0, 0, 0, 3]))
        seen.password ??= message.subarray(5, -1).toString()
        socket.destroy()
      }),
    0,
    '127.0.0.1',
  )
  return Object.assign(seen, { port })
}

test.each([
  [encodeURIComponent('p@ss/w#rd?%:é $"\''), 'p@ss/w#rd?%:é $"\''],
  ['p@ss:w$rd!', 'p@ss:w$rd!'],
  ['two words%2F', 'two words/'],
])('the password %s arrives as %s', async (written, password) => {
  const server = await passwordTaker()
  await expect(connect({ database: `postgres://me:${written}@127.0.0.1:${server.port}/app` })).rejects.toThrow()
  expect(server.password).toBe(password)
})

test('sslmode=require sends no password to a server without TLS', async () => {
  const server = await passwordTaker()
  const database = `postgres://me:hunter2@127.0.0.1:${server.port}/app?sslmode=require`
  await expect(connect({ database })).rejects.toThrow(/does not support SSL/)
  expect(server.password).toBeUndefined()
})

test.each([
  ['postgres://me:hun#ter2@db/app', /percent-encode/],
  ['postgres://me:12/ter2@db/app', /percent-encode/],
  ['postgres://me:h@un/ter2@db/app', /percent-encode/],
  ['postgres://me:h@ter2?x=y@db/app', /percent-encode/],
  ['mysql://me:100%ter2@db/app', /percent-encode/],
  ['postgres://me:ter2@db:port/app', /host and port/],
  ['mysql://me:ter2@db', /names no database/],
  ['host=db password=ter2', /not a URL/],
  ['me:ter2@db/app', /not a URL/],
  ['file://me:ter2@db/app', /malformed/],
  ['file:./dev.db', /dev\.db does not exist/],
  ['postgres://me:ter2@one:5432,two:5432/app', /several hosts/],
  ['C:\\work\\@acme\\shop.db', /shop\.db does not exist/],
  ['', /is its variable set/],
])('%j is refused with its cause, and without its password', (url, message) => {
  expect(() => parseTarget(url)).toThrow(message)
  expect(() => parseTarget(url)).not.toThrow(/ter2/)
})

test.each([
  ['"postgresql://me:x@db:5433/app"', 'postgresql://db:5433/app'],
  ['postgres://me:x,y@db/app?options=a,b', 'postgres://db/app'],
  ['postgres://db/app?user=me@corp&password=x', 'postgres://db/app'],
  ['postgres://me@/app?host=/run/db', 'postgres:///run/db/app'],
  ['mariadb://me:x@[::1]/app', 'mariadb://[::1]/app'],
])('%s is named %s', (url, label) => {
  expect(parseTarget(url).label).toBe(label)
})

test("a SQLite URL may have Prisma's parameters, which get a warning", async () => {
  const cwd = folder()
  for (const name of ['dev.db', 'what?.db']) writeFileSync(join(cwd, name), '')
  for (const url of ['file:./dev.db', 'sqlite:dev.db', `file://${cwd}/dev.db`]) {
    const parse = () => expect(parseTarget(`${url}?connection_limit=1`, [cwd]).file).toBe(join(cwd, 'dev.db'))
    expect(await warningsOf(parse)).toEqual([expect.stringContaining('"connection_limit" has no effect')])
  }
  expect(parseTarget('sqlite:what?.db', [cwd]).file).toBe(join(cwd, 'what?.db'))
})

test('the slash before a Windows drive is not a part of the path', () => {
  expect(() => parseTarget('sqlite:///C:/none.db')).toThrow(`${resolve('C:/none.db')} does not exist`)
})

describe.each(engines.filter((engine) => engine !== 'sqlite'))('on %s', (engine) => {
  async function server() {
    const database = await scratch(engine)
    onTestFinished(() => database.drop())
    await database.create({ posts: { columns: { id: 'int' } } })
    return new URL(database.url)
  }

  test('a socket URL connects', async () => {
    const url = await server()
    const path = mkdtempSync(join(tmpdir(), 'joinery-'))
    onTestFinished(() => rmSync(path, { recursive: true }))
    const socket = join(path, '.s.PGSQL.5432')
    const port = Number(url.port) || (engine === 'postgres' ? 5432 : 3306)
    await listen((client) => client.pipe(connectTo(port, url.hostname).on('error', () => {})).pipe(client), socket)
    const user = `${url.protocol}//${url.username}${url.password && `:${url.password}`}@`
    const forms =
      engine === 'postgres'
        ? [`${url.pathname}?host=${path}&port=5432`, `${encodeURIComponent(path)}:5432${url.pathname}`]
        : [`${url.pathname}?socket=${socket}`, `localhost${url.pathname}?socketPath=${socket}&sslmode=disable`]
    for (const form of forms) await (await connect({ database: user + form })).close()
  })

  test('only a parameter that is not understood gets a warning, which holds no value', async () => {
    const url = await server()
    const warnings = (query) => warningsOf(async () => (await connect({ database: `${url}?${query}` })).close())
    expect(await warnings('sslmode=disable')).toEqual([])
    expect(await warnings('sslmod=hunter2')).toEqual([
      expect.stringMatching(/^The parameter "sslmod" has no effect(?!.*hunter2)/),
    ])
    expect(await warnings('hunter2')).toEqual([expect.stringMatching(/^A parameter without a value(?!.*hunter2)/)])
  })

  test.runIf(engine === 'postgres')("Prisma's schema parameter gets a warning", async () => {
    const { stderr } = await succeeds(['print-schema', '--database', `${await server()}?schema=shop`])
    expect(stderr).toContain('schema=shop has no effect')
  })

  // The MySQL test server may have no password, and would refuse one.
  test.runIf(engine === 'postgres')('init keeps the password in .env, and out of the config', async () => {
    const url = await server()
    url.password ||= "it's%20%23%24ecret"
    const cwd = folder()
    const { stdout, stderr } = await succeeds(['init', '--database', url.href, '--out', 'my api'], { cwd })
    const config = join(cwd, 'my api', 'relations.config.ts')
    expect(readFileSync(config, 'utf8')).toContain('database: process.env.DATABASE_URL!,')
    expect(stdout + stderr).not.toContain(`:${url.password}@`)
    expect(statSync(join(cwd, 'my api', '.env')).mode & 0o077).toBe(0)
    await succeeds(['check', '--config', config])
  })
})
