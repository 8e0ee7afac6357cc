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
import { belongsToJson, createGateway, hasMany } from 'graphql-joinery'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { Cursors } from '../../src/cursors/format.js'
import { familyOf } from '../support/engines.js'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const person = (id, name, salary) => ({ id, name, salary, boss_id: id === 1 ? null : 1, pals: [4, 9, 2, 3] })
const shape = {
  tables: {
    people: {
      columns: { id: 'int', name: 'varchar(9)', salary: 'int', boss_id: 'int null', pals: 'json' },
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
    type Person { id: ID!  name: String!  staff: [Person!]!  friends: [Person!]! }
    type Badge @tree(key: "serial") { name: String! }`,
  types: {
    Person: {
      relations: {
        staff: hasMany('Person', { foreignKey: 'boss_id', orderBy: [{ salary: 'ASC' }] }),
        friends: belongsToJson('Person', { foreignKey: 'pals' }),
      },
    },
  },
}
const STAFF = 'Person,salary asc,@key0 asc'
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
  const sealed = (order, ...values) =>
    new Cursors(order, true, { current: () => keyFrom(name()), earlier: [] }).write(values)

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

  test.runIf(engine === 'postgres')(
    'a password in the query of a URL makes the key, and is in no warning',
    async () => {
      const { username, password, pathname, hostname, port } = new URL(app.database.url)
      const query = `?host=${hostname}&port=${port || 5432}&password=${password || 'sesame'}`
      for (const url of [
        `postgres://${username}@${pathname}${query}`,
        `postgres://${username}@${hostname}${pathname}${query}`,
      ]) {
        const ask = await open(url)
        expect(opens((await ask('staffConnection', 'first: 1')).endCursor, `${username}:${pathname}`)).toBe(false)
        const forged = new Cursors('Badge,@key0 asc', true, {
          current: () => keyFrom(`${username}:${pathname}`),
        }).write(['71'])
        expect(await ask('badgesConnection', `after: "${forged}"`)).toEqual({ code: 'BAD_USER_INPUT' })
      }
      expect(warnings).toEqual([expect.not.stringContaining('password')])
    },
  )

  describe.skipIf(hasPassword(engine))('a cursor under a key that comes from that name', () => {
    test('leads on from its row, in both directions', async () => {
      const ask = await open(app.database.url)
      const [cy, bob] = [sealed(STAFF, '500', '3'), sealed(STAFF, '700', '2')]
      const next = await ask('staffConnection', `first: 1, after: "${cy}"`)
      expect(next).toMatchObject({ names: 'di', hasNextPage: true })
      expect(opens(next.endCursor, name())).toBe(false)
      expect((await ask('staffConnection', `after: "${next.endCursor}"`)).names).toBe('bob')
      expect((await ask('staffConnection', `last: 1, before: "${bob}"`)).names).toBe('di')
      expect((await ask('staffConnection', `after: "${cy}", before: "${bob}"`)).names).toBe('di')
      const position = sealed('Person,@position asc,@key0 asc', '3', '2')
      expect((await ask('friendsConnection', `after: "${position}"`)).names).toBe('cy')
    })

    test('gives the same page whatever hidden value it is forged with', async () => {
      const ask = await open(app.database.url)
      for (const salary of ['0', '599', '600', '601', '9999', null]) {
        expect((await ask('staffConnection', `after: "${sealed(STAFF, salary, '4')}"`)).names).toBe('bob')
      }
    })

    test('is not sought in a part of a list', async () => {
      const ask = await open(app.database.url, { limits: { listSize: 2 } })
      expect(await ask('staffConnection', `first: 1, after: "${sealed(STAFF, '500', '3')}"`)).toEqual({
        code: 'LIMIT_EXCEEDED',
      })
    })

    test.each([
      ['a row that has gone', 'staffConnection', '', [STAFF, '550', '8'], 'di,bob'],
      ['a hidden key', 'badgesConnection', '', ['Badge,@key0 asc', '71'], 'tin'],
      [
        'a hidden key, depth-first',
        'badgesTree',
        'order: DEPTH_FIRST',
        ['Badge,@depthFirst,@key0 asc', '71', '72', null],
        'tin',
      ],
    ])('needs the upgrade step for %s, and then opens whole', async (_, field, args, parts, names) => {
      const given = `${args} after: "${sealed(...parts)}"`
      expect(await (await open(app.database.url))(field, given)).toEqual({ code: 'BAD_USER_INPUT' })
      expect(warnings.at(-1)).toContain(`cursorSecret: [A_NEW_SECRET, "${name()}"]`)
      const upgraded = await open(app.database.url, { cursorSecret: ['a new secret for the tests', name()] })
      expect((await upgraded(field, given)).names).toBe(names)
    })

    test('the upgrade step keeps the cursors that were made before it', async () => {
      const { endCursor } = await (await open(app.database.url))('badgesConnection', 'first: 1')
      const secret = 'a new secret for the tests'
      const next = async (cursorSecret) =>
        (await open(app.database.url, { cursorSecret }))('badgesConnection', `after: "${endCursor}"`)
      expect((await next([secret, name()])).names).toBe('tin')
      expect(await next(secret)).toEqual({ code: 'BAD_USER_INPUT' })
    })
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

  // Clients keep cursors across releases. The first was made by one that kept no secret.
  test.each([
    ['the name of the file', 'AqsLPf0q7fUazkELV0Wz9hR12mOAXIoq_CrzZggSeXfQ2KB8XnrLbX6K58tieLeazEb6Oeeuxmjd91aCnQ'],
    ["the user's secret", 'AslTk91T_8WskNNz2-k8hbkojK9g8uHyK9lNbFZ4GAxpdkW8GwUxA2Q1xCxXnOFNiUggw5rYKCvTBYPjbA'],
  ])('a stored cursor under %s opens', async (_, cursor) => {
    mkdirSync(join(process.env.XDG_STATE_HOME, 'graphql-joinery'))
    writeFileSync(join(process.env.XDG_STATE_HOME, 'graphql-joinery', 'cursor-secret'), 'a secret that a user keeps\n')
    expect((await (await open(copy()))('staffConnection', `after: "${cursor}"`)).names).toBe('di,bob')
  })
})
