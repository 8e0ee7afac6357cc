// Sealed cursors where the operator has given no secret.

import { createDecipheriv, scryptSync } from 'node:crypto'
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { createGateway, hasMany } from 'graphql-joinery'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { Cursors } from '../../src/cursors/format.js'
import { familyOf } from '../support/engines.js'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const person = (id, name, salary) => ({ id, name, salary, boss_id: id === 1 ? null : 1 })
const shape = {
  tables: {
    people: {
      columns: { id: 'int', name: 'varchar(9)', salary: 'int', boss_id: 'int null' },
      rows: [person(1, 'ada', 900), person(2, 'bob', 700), person(3, 'cy', 500), person(4, 'di', 600)],
    },
    badges: {
      columns: { serial: 'int', parent_id: 'int null', name: 'varchar(9)' },
      key: ['serial'],
      rows: [
        { serial: 71, parent_id: null, name: 'gold' },
        { serial: 72, parent_id: 71, name: 'tin' },
      ],
    },
  },
  typeDefs: `
    type Query { person(id: ID!): Person  badges: [Badge!]! }
    type Person { id: ID!  name: String!  staff: [Person!]! }
    type Badge @tree(key: "serial") { name: String! }`,
  types: {
    Person: {
      relations: {
        staff: hasMany('Person', { foreignKey: 'boss_id', orderBy: [{ salary: 'ASC' }] }),
      },
    },
  },
}
const STAFF = 'Person,salary asc,@key0 asc'
const NEW_SECRET = 'a new secret for the tests'
const REFUSED = { code: 'BAD_USER_INPUT' }
const keyFrom = (secret) => scryptSync(secret, 'graphql-joinery cursors', 64)

/** What anyone who knows the database's name can do. */
function opens(cursor, secret) {
  const bytes = Buffer.from(cursor, 'base64url')
  const decipher = createDecipheriv('aes-256-gcm', keyFrom(secret).subarray(0, 32), bytes.subarray(1, 13))
  decipher.setAAD(Buffer.from(STAFF)).setAuthTag(bytes.subarray(13, 29)).update(bytes.subarray(29))
  try {
    return Boolean(decipher.final())
  } catch {
    return false
  }
}

function folder() {
  const made = mkdtempSync(join(tmpdir(), 'joinery-'))
  onTestFinished(() => rmSync(made, { recursive: true }))
  return made
}

/** Gives the process the state folder of a user who has none yet. */
const newMachine = () => void vi.stubEnv('XDG_STATE_HOME', folder())

let warnings: string[]
beforeEach(() => {
  newMachine()
  warnings = []
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((text) => void warnings.push(text))
  return () => {
    spy.mockRestore()
    vi.unstubAllEnvs()
  }
})

async function open(database, more = {}) {
  const gateway = await createGateway({ database, typeDefs: shape.typeDefs, types: shape.types, ...more })
  onTestFinished(() => gateway.close())
  return async (field, args) => {
    const page = `page: ${field}(${args}) { nodes { name } pageInfo { endCursor hasNextPage } }`
    const query = field.startsWith('badges') ? `{ ${page} }` : `{ person(id: 1) { ${page} } }`
    const { data, errors } = await gateway.execute({ query })
    if (errors) return { code: errors[0].extensions.code }
    const { nodes, pageInfo } = (data.person ?? data).page
    return { names: nodes.map(({ name }) => name).join(), ...pageInfo }
  }
}

const hasPassword = (engine) => engine !== 'sqlite' && new URL(process.env[`${engine.toUpperCase()}_URL`]).password

describe.for(engines)('without a secret on %s', (engine) => {
  const app = fixture(engine, shape)
  const name = () => {
    const { username, password, pathname } = new URL(app.database.url)
    return engine === 'sqlite' ? basename(pathname) : `${username}:${password}${pathname}`
  }
  const sealed = (order, ...values) => new Cursors(order, true, [() => keyFrom(name())]).write(values)

  test('a cursor works on a second gateway, and the name of the database opens it only with its password', async () => {
    const { endCursor } = await (await open(app.database.url))('staffConnection', 'first: 1')
    expect(opens(endCursor, name())).toBe(Boolean(hasPassword(engine)))
    expect(await (await open(app.database.url))('staffConnection', `after: "${endCursor}"`)).toMatchObject({
      names: 'di,bob',
    })
  })

  test.skipIf(familyOf(engine) === 'mysql')('it works on another machine that has the same database', async () => {
    const { endCursor } = await (await open(app.database.url))('badgesConnection', 'first: 1')
    newMachine()
    const { names } = await (await open(app.database.url))('badgesConnection', `after: "${endCursor}"`)
    expect(names).toBe('tin')
  })

  test.runIf(engine === 'postgres' && !hasPassword(engine))(
    'a role that may not read the system identifier gets a kept secret',
    async () => {
      await app.database.run('revoke execute on function pg_control_system() from public')
      const url = new URL(app.database.url)
      url.searchParams.set('options', '-c role=pg_read_all_data')
      const { endCursor } = await (await open(url.href))('staffConnection', 'first: 1')
      expect(warnings).toEqual([expect.stringContaining('One is now kept')])
      expect((await (await open(url.href))('staffConnection', `after: "${endCursor}"`)).names).toBe('di,bob')
    },
  )

  test.runIf(engine === 'postgres')('a password in the query of a URL makes the key, with no warning', async () => {
    const { username, password, pathname, hostname, port } = new URL(app.database.url)
    const query = `?host=${hostname}&port=${port || 5432}&password=${password || 'sesame'}`
    for (const url of [
      `postgres://${username}@${pathname}${query}`,
      `postgres://${username}@${hostname}${pathname}${query}`,
    ]) {
      const ask = await open(url)
      expect(opens((await ask('staffConnection', 'first: 1')).endCursor, `${username}:${pathname}`)).toBe(false)
      const forged = new Cursors('Badge,@key0 asc', true, [() => keyFrom(`${username}:${pathname}`)]).write(['71'])
      expect(await ask('badgesConnection', `after: "${forged}"`)).toEqual({ code: 'BAD_USER_INPUT' })
    }
    expect(warnings).toEqual([])
  })

  test.skipIf(hasPassword(engine))('a cursor that is forged from the name of the database is refused', async () => {
    for (const cursorSecret of [undefined, [NEW_SECRET]]) {
      const ask = await open(app.database.url, { cursorSecret })
      expect(await ask('staffConnection', `after: "${sealed(STAFF, '500', '3')}"`)).toEqual(REFUSED)
    }
  })

  test('a plain cursor for a sealed order is refused', async () => {
    const forged = new Cursors(STAFF, false, []).write(['500', '3'])
    const genuine = new Cursors(STAFF, true, [() => keyFrom(NEW_SECRET)]).write(['500', '3'])
    const listed = await open(app.database.url, { cursorSecret: [NEW_SECRET] })
    expect((await listed('staffConnection', `after: "${genuine}"`)).names).toBe('di,bob')
    for (const ask of [listed, await open(app.database.url)]) {
      expect(await ask('staffConnection', `after: "${forged}"`)).toEqual(REFUSED)
    }
  })

  async function expectKeptByList(url, cursor) {
    const next = async (cursorSecret) => (await open(url, { cursorSecret }))('staffConnection', `after: "${cursor}"`)
    expect((await next(undefined)).names).toBe('di,bob')
    const { names, endCursor } = await next([NEW_SECRET])
    expect(names).toBe('di,bob')
    expect(opens(endCursor, NEW_SECRET)).toBe(true)
    expect(await next(NEW_SECRET)).toEqual(REFUSED)
  }

  test('a list of secrets opens the cursors that were made before there was one', async () => {
    const { endCursor } = await (await open(app.database.url))('staffConnection', 'first: 1')
    await expectKeptByList(app.database.url, endCursor)
  })

  test.runIf(engine === 'postgres')("it also opens those under the URL's password", async () => {
    // A server that asks for no password ignores this one.
    const url = new URL(app.database.url)
    url.password ||= 'sesame'
    const key = () => keyFrom(`${url.username}:${url.password}${url.pathname}`)
    await expectKeptByList(url.href, new Cursors(STAFF, true, [key]).write(['500', '3']))
  })
})

describe.for(engines)("without a secret on the application's own Kysely instance for %s", (engine) => {
  const app = fixture(engine, shape)

  test('a cursor works on a second gateway', async () => {
    const { endCursor } = await (await open(app.gateway.db))('badgesConnection', 'first: 1')
    expect((await (await open(app.gateway.db))('badgesConnection', `after: "${endCursor}"`)).names).toBe('tin')
  })
})

describe('the secret of a SQLite file', () => {
  const app = fixture('sqlite', shape)
  function copy() {
    const file = join(folder(), 'staff.db')
    copyFileSync(app.database.url.slice('sqlite:'.length), file)
    return file
  }
  const cursorOn = async (file) => (await (await open(file))('staffConnection', 'first: 1')).endCursor

  test('is made for the first sealed cursor, for its owner alone, and is named once', async () => {
    const file = copy()
    await open(file)
    expect(existsSync(`${file}-cursor-secret`)).toBe(false)
    const cursor = await cursorOn(file)
    expect(statSync(`${file}-cursor-secret`).mode & 0o777).toBe(0o600)
    expect(opens(cursor, readFileSync(`${file}-cursor-secret`, 'utf8').trim())).toBe(true)
    await cursorOn(file)
    expect(warnings).toEqual([expect.stringContaining(`${file}-cursor-secret`)])
  })

  test('is that of its copies on one machine, and of none on another', async () => {
    const cursor = await cursorOn(copy())
    expect(await cursorOn(copy())).toBe(cursor)
    newMachine()
    expect(await cursorOn(copy())).not.toBe(cursor)
  })

  test("is the user's where none can be kept beside it, or else the process's own", async () => {
    const file = copy()
    mkdirSync(`${file}-cursor-secret`)
    expect(await cursorOn(file)).toBe(await cursorOn(file))
    vi.stubEnv('XDG_STATE_HOME', file)
    expect(await cursorOn(file)).not.toBe(await cursorOn(file))
    expect(warnings.at(-1)).toContain('only in this process')
  })

  // Clients keep cursors across releases. Release 0.1.0 wrote this one.
  test.each([[undefined], [[NEW_SECRET]]])(
    "a stored cursor under the user's secret opens with cursorSecret: %j",
    async (cursorSecret) => {
      const cursor = 'AslTk91T_8WskNNz2-k8hbkojK9g8uHyK9lNbFZ4GAxpdkW8GwUxA2Q1xCxXnOFNiUggw5rYKCvTBYPjbA'
      mkdirSync(join(process.env.XDG_STATE_HOME, 'graphql-joinery'))
      writeFileSync(
        join(process.env.XDG_STATE_HOME, 'graphql-joinery', 'cursor-secret'),
        'a secret that a user keeps\n',
      )
      expect((await (await open(copy(), { cursorSecret }))('staffConnection', `after: "${cursor}"`)).names).toBe(
        'di,bob',
      )
    },
  )
})
