// Filters that no one statement can hold.

import { belongsToJson, belongsToMany, hasManyJson } from 'graphql-joinery'
import { beforeEach, describe, expect, test } from 'vitest'
import { DIALECTS } from '../../src/sql/dialects/index.js'
import { familyOf } from '../support/engines.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)

/** Past SQLite's limit on parameters, and past the servers'. */
const [MANY, MOST] = [6_000, 33_000]

/** These cannot become a list. They match 2, 5, 8 and so on. */
const thirds = (field, operands) => ({
  or: upTo(operands / 2).map((i) => ({ [field]: { gte: 3 * i - 1, lte: 3 * i - 1 } })),
})

/** A filter past a server's own limit takes many seconds, so only the tests with this in their name have one. */
const FULL_SIZE = 'at full size'

/** The other tests run under SQLite's limit on every engine, and split in the same way. */
function lowerLimit(engine) {
  beforeEach(({ task }) => {
    const { limits } = DIALECTS[engine]
    const { parameters } = limits
    if (!task.name.includes(FULL_SIZE)) limits.parameters = DIALECTS.sqlite.limits.parameters
    return () => Object.assign(limits, { parameters })
  })
}

describe.each(engines)('large filters on %s', (engine) => {
  lowerLimit(engine)
  const fullSize = engine === 'sqlite' ? MANY : MOST
  const everyThird = thirds('rank', MANY)
  const app = fixture(engine, {
    tables: {
      books: { columns: { id: 'int' }, rows: [{ id: 1 }, { id: 2 }, { id: 3 }] },
      notes: {
        columns: {
          id: 'int',
          book_id: 'int references books',
          rank: 'int null',
          owner: 'varchar(9)',
          marks: 'json null',
        },
        rows: upTo(9).map((id) => ({
          id,
          book_id: Math.ceil(id / 3),
          rank: id === 9 ? null : id,
          owner: id === 8 ? 'bob' : 'ada',
          marks: { list: id === 4 ? [1, 2] : [1], kind: 'note' },
        })),
      },
      seats: {
        columns: { hall: 'int', rank: 'int' },
        key: ['hall', 'rank'],
        rows: [1, 2].flatMap((hall) => [hall, hall + 1].map((rank) => ({ hall, rank }))),
      },
    },
    sql: `create view grades as select owner, ${familyOf(engine) === 'mysql' ? '`rank`' : 'rank'} from notes where id > 4;
      create view owners as select distinct owner from notes`,
    typeDefs: `
      type Query { notes: [Note!]!  books: [Book!]!  seats: [Seat!]!  grades: [Grade!]!  owners: [Owner!]! }
      type Book { id: ID!  notes: [Note!]! }
      type Note { id: ID!  rank: Int  owner: String!  marks: JSON  book: Book }
      type Seat { hall: Int!  rank: Int! }
      type Grade { owner: String!  rank: Int }
      type Owner { owner: String! }`,
    types: { Note: { mutations: true, policy: ({ owner }) => (owner ? { owner: { eq: owner } } : true) } },
    limits: { timeoutMs: 100_000 },
  })
  const ask = (type, selection, where, context) =>
    app.data(`query ($where: ${type}Where!) { ${selection} }`, { where }, context)
  const notes = async (where, context) => (await ask('Note', 'notes(where: $where) { id }', where, context)).notes

  test(`an or ${FULL_SIZE}, which says why it took several statements`, async () => {
    const { data, explained } = await app.ask('query ($where: NoteWhere) { notes(where: $where) { id } }', {
      where: thirds('rank', fullSize),
    })
    expect(data.notes).toEqual(ids(2, 5, 8))
    expect(explained.every(({ reason }) => reason)).toBe(true)
  })

  test('its negation keeps nulls, and a policy still holds', async () => {
    expect(await notes({ not: everyThird, id: { gt: 5 } })).toEqual(ids(6, 7, 9))
    expect(await notes(everyThird, { owner: 'ada' })).toEqual(ids(2, 5))
  })

  test(`an and ${FULL_SIZE}`, async () => {
    expect(await notes({ and: upTo(fullSize).map((i) => ({ rank: { neq: i + 2 } })) })).toEqual(ids(1, 2, 9))
  })

  test('below a relation, paged, and inside a relation filter', async () => {
    const selection = 'books(where: { notes: { some: $where } }) { notes(where: $where, limit: 1) { id } }'
    expect(await ask('Note', selection, everyThird, { owner: 'ada' })).toEqual({
      books: [{ notes: ids(2) }, { notes: ids(5) }],
    })
  })

  test(`1,100 relation filters ${FULL_SIZE}`, async () => {
    const or = upTo(1_100).map((i) => ({ book: { id: { gt: 1_102 - i } } }))
    expect(await notes({ or })).toEqual(ids(7, 8, 9))
  })

  test(`a JSON document with 1,200 values to contain, ${FULL_SIZE}`, async () => {
    expect(await notes({ marks: { contains: { kind: 'note', list: [...Array(1_199).fill(1), 2] } } })).toEqual(ids(4))
  })

  test('on a composite key', async () => {
    expect((await ask('Seat', 'seats(where: $where) { hall rank }', everyThird)).seats).toEqual([
      { hall: 1, rank: 2 },
      { hall: 2, rank: 2 },
    ])
  })

  test('on a view without a key', async () => {
    const selection = 'grades(where: { not: $where }, orderBy: [{ rank: ASC }]) { rank }'
    expect((await ask('Grade', selection, everyThird)).grades).toEqual([{ rank: 6 }, { rank: 7 }, { rank: null }])
  })

  test('on a view of one column', async () => {
    const or = [...upTo(MANY).map((i) => ({ owner: { gt: `z${i}` } })), { owner: { lt: 'b' } }]
    expect((await ask('Owner', 'owners(where: $where) { owner }', { or })).owners).toEqual([{ owner: 'ada' }])
  })

  test('in a bulk write', async () => {
    const mutation = 'mutation ($where: NoteWhere!) { deleteNotes(where: $where, atMost: 9) }'
    expect(await app.data(mutation, { where: everyThird }, { owner: 'ada' })).toEqual({ deleteNotes: 2 })
    expect(await notes({})).toEqual(ids(1, 3, 4, 6, 7, 8, 9))
  })
})

describe.each(engines)('large pivot filters on %s', (engine) => {
  lowerLimit(engine)
  const everyThird = (field) => thirds(field, MANY)
  const role = (id, level) => ({ role_id: id, level })
  const app = fixture(engine, {
    tables: {
      roles: { columns: { id: 'int' }, rows: upTo(3).map((id) => ({ id })) },
      users: {
        columns: { id: 'int', grants: 'json null', wishes: 'json null' },
        rows: [
          { id: 1, grants: [role(1, 2), role(2, 3), role(3, null)], wishes: [role(3, 8), role(1, 9)] },
          { id: 2, grants: [role(1, 4), role(2, 5), role(9, 5)], wishes: null },
          { id: 3, grants: [], wishes: [role(1, 11)] },
        ],
      },
      friendships: {
        columns: { id: 'int', user_id: 'int', friend_id: 'int' },
        rows: [
          { id: 1, user_id: 1, friend_id: 2 },
          { id: 2, user_id: 3, friend_id: 1 },
          { id: 3, user_id: 2, friend_id: 3 },
        ],
      },
    },
    typeDefs: `
      type Query { users: [User!]!  roles: [Role!]! }
      type User { id: ID!  friends: [User!]!  wanted: [Role!]! }
      type Role { id: ID!  users: [User!]! }
      type Friendship { friendId: Int! }
      type Grant { level: Int }`,
    types: {
      User: {
        relations: {
          friends: belongsToMany('User', {
            table: 'friendships',
            foreignPivotKey: 'user_id',
            relatedPivotKey: 'friend_id',
            pivot: 'Friendship',
            symmetric: true,
          }),
          wanted: belongsToJson('Role', { foreignKey: 'wishes[]->role_id', pivot: 'Grant' }),
        },
      },
      Role: { relations: { users: hasManyJson('User', { foreignKey: 'grants[]->role_id', pivot: 'Grant' }) } },
    },
    limits: { timeoutMs: 100_000 },
  })

  test.each([
    [
      'a symmetric relation, by a key that its mirror swaps',
      'users',
      'friends',
      'Friendship',
      everyThird('friendId'),
      [[2], [], [2]],
    ],
    ['the far side of a JSON array, negated', 'roles', 'users', 'Grant', { not: everyThird('level') }, [[2], [1], [1]]],
    ['a second array with the same pivot', 'users', 'wanted', 'Grant', everyThird('level'), [[3], [], [1]]],
  ])('on %s', async (_, root, field, pivot, where, expected) => {
    const query = `query ($where: ${pivot}Where) { rows: ${root} { found: ${field}(wherePivot: $where) { id } } }`
    const { data, errors, statements } = await app.ask(query, { where })
    expect(errors).toBeUndefined()
    expect(data.rows).toEqual(expected.map((keys) => ({ found: ids(...keys) })))
    expect(statements).toBeGreaterThan(1)
  })
})
