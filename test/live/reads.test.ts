// When subscribers are read, and which of them share a read.
import { AsyncLocalStorage } from 'node:async_hooks'
import { randomBytes } from 'node:crypto'
import { parse, subscribe } from 'graphql'
import { createGateway, sql } from 'graphql-joinery'
import { describe, expect, onTestFinished, test } from 'vitest'
import { onPostgres } from '../operations/support/servers.js'
import { eventually } from '../operations/support/wait.js'
import { engines } from '../support/scratch.js'
import { codeOf, viaGraphqlJs, watch } from './clients.js'
import { bodies, config, edit, NOTES, notesOn, typeDefs } from './notes.js'

async function open(database, changes) {
  const statements = []
  const onStatement = ({ sql }) => statements.push(sql)
  const gateway = await createGateway({ ...config, database: database.url, onStatement, ...changes })
  onTestFinished(gateway.close)
  return {
    ...gateway,
    statements,
    watch: (user, query = NOTES, variables) => viaGraphqlJs(gateway, query, variables, { user }),
    async write(user, query) {
      expect((await gateway.execute({ query, context: { user } })).errors).toBeUndefined()
    },
  }
}

const answered = (clients) => eventually(() => clients.every(({ answers }) => answers.length > 0)).toBe(true)

describe.each(engines)('on %s', (engine) => {
  test('a commit wakes the readers of its table, of those that it cascades to, and through tx.db of any', async () => {
    const database = await notesOn(engine)
    const below = (table) => `parent_id int, foreign key (parent_id) references ${table} (id) on delete cascade`
    await database.run(`
      create table pins (id int primary key, ${below('notes')}); insert into pins values (1, 1), (2, 2);
      create table marks (id int primary key, ${below('pins')}); insert into marks values (1, 1), (2, 2)`)
    const gateway = await open(database, {
      typeDefs: [typeDefs, 'extend type Query { marks: [Mark!]! }  type Mark { id: ID! }'],
    })
    const [notes, marks] = [await gateway.watch('ann'), await gateway.watch('ann', 'subscription { marksCount }')]
    await answered([notes, marks])

    gateway.statements.length = 0
    await gateway.write('ann', edit(1, 'changed'))
    await notes.sees(bodies('changed'))
    expect(gateway.statements.filter((text) => text.includes('marks'))).toEqual([])

    await gateway.write('ann', 'mutation { deleteNote(id: 1) }')
    await marks.sees({ marksCount: 1 })
    await gateway.transaction({}, (tx) => tx.db.deleteFrom('marks').execute())
    await marks.sees({ marksCount: 0 })
    expect(notes.answers).toEqual([bodies('a'), bodies('changed'), bodies()].map((data) => ({ data })))
  })

  test('subscribers with the same values share a read, and each has its own rows', async () => {
    const gateway = await open(await notesOn(engine))
    const users = Array.from({ length: 30 }, (_, i) => ['ann', 'bob', 'cy'][i % 3])
    const clients = await Promise.all(users.map((user) => gateway.watch(user)))
    await answered(clients)
    const expected = { ann: bodies('a'), bob: bodies('b'), cy: bodies() }
    expect(clients.map(({ answers }) => answers)).toEqual(users.map((user) => [{ data: expected[user] }]))
    expect(gateway.statements).toHaveLength(engine === 'postgres' ? 1 : 3)
  })

  test('an error is sent once, to the subscriber that has it, and its answers resume', async () => {
    const database = await notesOn(engine)
    await database.run('create table nodes (id int primary key, parent_id int)')
    await database.run('insert into nodes values (1, null), (2, 1), (3, 2), (4, 3), (5, null), (6, 5)')
    const gateway = await open(database, {
      typeDefs: 'type Query { node(id: ID!): Node }  type Node @tree { id: ID! }',
      types: {},
      limits: { walkDepth: 2 },
      live: { intervalMs: 10 },
    })
    const query = 'subscription ($id: ID!) { node(id: $id) { descendants { id } } }'
    const [deep, ...others] = await Promise.all([1, 3, 4, 5].map((id) => gateway.watch('ann', query, { id })))
    await answered([deep, ...others])
    await eventually(() => gateway.statements.length).toBeGreaterThan(20)
    const below = (...ids) => ({ node: { descendants: ids.map((id) => ({ id })) } })
    expect(others.map(({ answers }) => answers)).toEqual([below('4'), below(), below('6')].map((data) => [{ data }]))
    expect(deep.answers.map(codeOf)).toEqual(['LIMIT_EXCEEDED'])
    await database.run('delete from nodes where id = 4')
    await deep.sees(below('2', '3'))
  })
})

describe('a policy', () => {
  const guarded = async (policy, changes) =>
    open(await notesOn('sqlite'), { types: { Note: { policy } }, live: { intervalMs: 10 }, ...changes })

  test('is asked again for each read', async () => {
    let verdict = () => true
    const client = await (await guarded(() => verdict())).watch('ann')
    await client.sees(bodies('a', 'b'))
    verdict = () => ({ owner: { eq: 'bob' } })
    await client.sees(bodies('b'))
    verdict = () => Promise.reject(new Error('The directory is down.'))
    await eventually(() => client.last().errors?.[0].message).toBe('The directory is down.')
    verdict = () => false
    await client.sees(bodies())
  })

  test("runs in its own subscriber's AsyncLocalStorage", async () => {
    const storage = new AsyncLocalStorage()
    const gateway = await guarded(() => ({ owner: { eq: storage.getStore() } }))
    const clients = await Promise.all(['ann', 'bob'].map((user) => storage.run(user, () => gateway.watch(user))))
    await eventually(() => gateway.statements.length).toBeGreaterThan(10)
    expect(clients.map(({ answers }) => answers)).toEqual([[{ data: bodies('a') }], [{ data: bodies('b') }]])
  })

  test('that is slow holds up no one else, and its subscribers still share a read', async () => {
    let release
    const slow = new Promise((resolve) => (release = resolve))
    const gateway = await guarded(({ user }) => user === 'quick' || slow, { live: config.live })
    const [quick, ...waiting] = await Promise.all(['quick', 'a', 'b', 'c'].map((user) => gateway.watch(user)))
    await quick.sees(bodies('a', 'b'))
    release({ id: { eq: 1 } })
    for (const client of waiting) await client.sees(bodies('a'))
    expect(gateway.statements).toHaveLength(2)
  })
})

describe('a subscriber', () => {
  const unread = ({ schema }) => subscribe({ schema, document: parse(NOTES), contextValue: { user: 'ann' } })

  test('is not read while it asks for no answer, and then gets the newest', async () => {
    const gateway = await open(await notesOn('sqlite'))
    const slow = await unread(gateway)
    await slow.next()
    const other = await gateway.watch('ann')
    for (const body of ['x', 'y', 'z']) {
      await gateway.write('ann', edit(1, body))
      await other.sees(bodies(body))
    }
    expect((await slow.next()).value).toEqual({ data: bodies('z') })
  })

  test('past limits.subscriptions is refused, until another leaves', async () => {
    const gateway = await open(await notesOn('sqlite'), { limits: { subscriptions: 2 } })
    const clients = await Promise.all([1, 2, 3].map(() => gateway.watch('ann')))
    await answered(clients)
    clients.push(await gateway.watch('ann'))
    await answered(clients)
    expect(clients.map(({ answers }) => answers.map(codeOf))).toEqual([
      [undefined],
      [undefined],
      ['LIMIT_EXCEEDED'],
      ['LIMIT_EXCEEDED'],
    ])
    for (const refused of clients.slice(2)) expect(refused.last().errors[0].message).toContain('limits.subscriptions')
    await clients[0].stop()
    await (await gateway.watch('bob')).sees(bodies('b'))
  })

  test('that its server drops without reading takes no place', async () => {
    const gateway = await open(await notesOn('sqlite'), { limits: { subscriptions: 1 } })
    await unread(gateway)
    await watch(await unread(gateway)).sees(bodies('a'))
  })

  test('ends with a coded error at limits.subscriptionMs', async () => {
    const client = await (await open(await notesOn('sqlite'), { limits: { subscriptionMs: 50 } })).watch('ann')
    await eventually(() => client.isEnded).toBe(true)
    expect(client.last().errors).toMatchObject([
      { message: expect.stringContaining('limits.subscriptionMs'), extensions: { code: 'LIMIT_EXCEEDED' } },
    ])
  })

  test('ends when the gateway closes', async () => {
    const gateway = await open(await notesOn('sqlite'))
    const [client, late] = [await gateway.watch('ann'), await unread(gateway)]
    await client.sees(bodies('a'))
    await gateway.close()
    await eventually(() => client.isEnded).toBe(true)
    for (const refused of [watch(late), await gateway.watch('ann')]) {
      await eventually(() => refused.isEnded).toBe(true)
      expect(refused.answers.map(codeOf)).toEqual(['DATABASE_UNAVAILABLE'])
    }
  })
})

describe.runIf(engines.includes('postgres'))('on PostgreSQL', () => {
  test('subscribers with different sessions share nothing', async () => {
    const role = `joinery_${randomBytes(6).toString('hex')}`
    onTestFinished(() => onPostgres(process.env.POSTGRES_URL, `drop role if exists ${role}`))
    const database = await notesOn('postgres')
    await database.run(`
      create role ${role}; grant all on notes to ${role}; alter table notes enable row level security;
      create policy own on notes using (owner = current_setting('app.user'))`)
    const gateway = await open(database, {
      types: { Note: { mutations: true } },
      session: ({ user }) => ({ role: user && role, 'app.user': user }),
    })
    const query = 'subscription ($id: ID!) { note(id: $id) { body } }'
    const cases = ['ann', 'bob'].flatMap((user) => [1, 2, 2].map((id) => gateway.watch(user, query, { id })))
    const clients = await Promise.all([...cases, gateway.watch(undefined)])
    // These two need no statement.
    const bad = await Promise.all(
      ['ann', 'bob'].map((user) => gateway.watch(user, 'subscription { notes(limit: -1) { id } }')),
    )
    await answered([...clients, ...bad])
    expect(bad.map((client) => codeOf(client.last()))).toEqual(['BAD_USER_INPUT', 'BAD_USER_INPUT'])
    await gateway.write('bob', edit(2, 'changed'))
    for (const client of clients.slice(4, 6)) await client.sees({ note: { body: 'changed' } })
    const seen = clients.map(({ answers }) => answers.map((answer) => codeOf(answer) ?? answer.data.note?.body ?? null))
    expect(seen).toEqual([['a'], [null], [null], [null], ['b', 'changed'], ['b', 'changed'], ['FORBIDDEN']])
  })

  test('one statement serves different values of each type', async () => {
    const database = await notesOn('postgres')
    const uuid = (n) => `00000000-0000-0000-0000-00000000000${n}`
    const samples = {
      name: ['String', 'text', 'NULL', 'a,"b"\\{'],
      flag: ['Boolean', 'boolean', true, false],
      big: ['BigInt', 'bigint', '9007199254740993', '9007199254740992'],
      price: ['Decimal', 'numeric', '1.50', '1.51'],
      ratio: ['Float', 'float8', 0.1, 1e-300],
      token: ['ID', 'uuid', uuid(1), uuid(2)],
      day: ['Date', 'date', '2020-01-01', '2020-01-02'],
      moment: ['DateTime', 'timestamptz', '2020-01-01T10:00:00+02:00', '2020-01-01T10:00:00Z'],
      mood: ['String', 'mood', 'glad', 'sad'],
    }
    const columns = Object.entries(samples)
    const row = (i) => `(${i}, ${columns.map(([, sample]) => `'${sample[i + 1]}'`)})`
    await database.run(`
      create type mood as enum ('glad', 'sad');
      create table things (id int primary key, ${columns.map(([name, [, type]]) => `${name} ${type}`)});
      insert into things values ${row(1)}, ${row(2)}`)
    const gateway = await open(database, {
      typeDefs: `type Query { things: [Thing!]! }  type Thing { id: ID!  ${columns.map(([name, [type]]) => `${name}: ${type}`)} }`,
      types: {},
    })
    for (const [name, [type, , ...values]] of columns) {
      gateway.statements.length = 0
      const query = `subscription ($v: ${type}!) { things(where: { ${name}: { eq: $v } }) { id } }`
      const clients = await Promise.all(values.map((v) => gateway.watch('ann', query, { v })))
      for (const [i, client] of clients.entries()) await client.sees({ things: [{ id: String(i + 1) }] })
      expect(gateway.statements, name).toHaveLength(1)
    }
  })

  test("a value in the config's own SQL is each subscriber's own", async () => {
    const gateway = await open(await notesOn('postgres'), {
      typeDefs: [typeDefs, 'extend type Note { isMine: Boolean! }'],
      types: { Note: { computed: { isMine: (row, { context }) => sql`${row.ref('owner')} = ${context.user}` } } },
    })
    const query = 'subscription ($id: ID!) { note(id: $id) { isMine } }'
    const clients = await Promise.all(
      ['ann', 'bob'].flatMap((user) => [1, 2].map((id) => gateway.watch(user, query, { id }))),
    )
    await answered(clients)
    expect(clients.map((client) => client.last().data.note.isMine)).toEqual([true, false, false, true])
  })
})
