// Orders with more keys, or longer values, than an engine sorts by.

import { belongsTo, hasMany } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)

/** The keys of all pages of a connection, from either end. */
async function paged(ask, backwards) {
  const keys = []
  for (let cursor = null, more = true; more; ) {
    const { nodes, pageInfo } = await ask(backwards ? { last: 2, before: cursor } : { first: 2, after: cursor })
    keys[backwards ? 'unshift' : 'push'](...nodes)
    cursor = backwards ? pageInfo.startCursor : pageInfo.endCursor
    more = backwards ? pageInfo.hasPreviousPage : pageInfo.hasNextPage
  }
  return keys
}
const PAGING = '$first: Int, $after: String, $last: Int, $before: String'
const pageOf = (field) => `page: ${field}(orderBy: $order, first: $first, after: $after, last: $last, before: $before) {
  nodes { id } pageInfo { startCursor endCursor hasNextPage hasPreviousPage } }`

describe.each(engines)('many keys on %s', (engine) => {
  const columns = upTo(100).map((i) => `c${i}`)
  // Only the last column tells rows apart, and it does not tell 2 from 5.
  const last = [30, 20, null, 10, 20, 5]
  const app = fixture(engine, {
    tables: {
      knots: {
        columns: {
          id: 'int',
          parent_id: 'int null',
          own_id: 'int',
          ...Object.fromEntries(columns.map((name) => [name, 'int null'])),
        },
        rows: last.map((value, i) => ({
          id: i + 1,
          parent_id: i === 0 ? null : 1,
          own_id: i + 1,
          ...Object.fromEntries(columns.map((name, n) => [name, n === 99 ? value : n % 7 ? n : null])),
        })),
      },
    },
    typeDefs: `
      type Query { knots: [Knot!]!  knot(id: ID!): Knot }
      type Knot @tree { id: ID!  own: Knot  selves: [Knot!]!  ${columns.map((name) => `${name}: Int`).join(' ')} }`,
    types: {
      Knot: {
        policy: () => ({ id: { neq: 6 } }),
        relations: {
          own: belongsTo('Knot', { foreignKey: 'own_id' }),
          selves: hasMany('Knot', { foreignKey: 'own_id' }),
        },
      },
    },
    limits: { timeoutMs: 100_000 },
  })
  const forms = [
    (key) => key,
    (key) => ({ own: key }),
    (key) => ({ selves: { max: key } }),
    (key) => ({ selves: { min: key } }),
    (key) => ({ own: { own: key } }),
  ]
  const order = columns.flatMap((name, n) => forms.map((form) => form({ [name]: n % 2 ? 'DESC' : 'ASC' })))

  test('a list, below a row too', async () => {
    const query = `query ($order: [KnotOrderBy!]) {
      knots(orderBy: $order, offset: 1) { id }  knot(id: 1) { descendants(orderBy: $order, order: DEPTH_FIRST) { id } } }`
    expect(await app.data(query, { order })).toEqual({ knots: ids(2, 5, 4, 3), knot: { descendants: ids(2, 5, 4, 3) } })
  })

  // The next test pages by 500 keys on each engine.
  test.runIf(engine === 'sqlite')('a cursor of 1,000 keys', async () => {
    const deeper = [0, 3].flatMap((depth) => order.map((key) => upTo(depth).reduce((own) => ({ own }), key)))
    const query = `query ($order: [KnotOrderBy!], ${PAGING}) { ${pageOf('knotsConnection')} }`
    const { pageInfo } = (await app.data(query, { order: deeper, first: 2 })).page
    expect((await app.data(query, { order: deeper, after: pageInfo.endCursor })).page.nodes).toEqual(ids(5, 4, 3))
  })

  test.each([false, true])('a connection, backwards: %s', async (backwards) => {
    const query = `query ($order: [KnotOrderBy!], ${PAGING}) { ${pageOf('knotsConnection')} }`
    const ask = async (paging) => (await app.data(query, { order, ...paging })).page
    expect(await paged(ask, backwards)).toEqual(ids(1, 2, 5, 4, 3))
  })
})

describe.each(engines)('long values on %s', (engine) => {
  const app = fixture(engine, {
    sql: `create table notes (id integer primary key, parent_id integer, tiny ${familyOf(engine) === 'mysql' ? 'tinytext' : 'text'},
      body text, huge ${familyOf(engine) === 'mysql' ? 'mediumtext' : 'text'})`,
    typeDefs: `
      type Query { notes: [Note!]!  note(id: ID!): Note }
      type Note @tree { id: ID!  tiny: String  body: String  huge: String }`,
  })
  async function fill(field, length) {
    const rows = ['c', 'a', 'e', 'b', 'd'].map((end, i) => `(${i + 1}, ${i ? 1 : null}, '${'p'.repeat(length)}${end}')`)
    await app.database.run(`delete from notes; insert into notes (id, parent_id, ${field}) values ${rows}`)
    return { order: [{ [field]: 'ASC' }] }
  }
  const pages = (variables, backwards) =>
    paged(
      async (paging) =>
        (
          await app.data(`query ($order: [NoteOrderBy!], ${PAGING}) { ${pageOf('notesConnection')} }`, {
            ...variables,
            ...paging,
          })
        ).page,
      backwards,
    )

  test.each([
    ['tiny', 200],
    ['body', 2_040],
    ['body', 2_100],
    ['body', 20_000],
    ['huge', 65_000],
  ])('%s, with %i characters in common', async (field, length) => {
    const variables = await fill(field, length)
    const ask = (selection) => app.data(`query ($order: [NoteOrderBy!]) { ${selection} }`, variables)
    expect((await ask('notes(orderBy: $order) { id }')).notes).toEqual(ids(2, 4, 1, 5, 3))
    expect((await ask('notes(orderBy: $order, limit: 2) { id }')).notes).toEqual(ids(2, 4))
    expect((await ask('note(id: 1) { children(orderBy: $order, limit: 3) { id } }')).note.children).toEqual(
      ids(2, 4, 5),
    )
    const { notesGroups } = await app.data(
      `{ notesGroups(by: [${field.toUpperCase()}], limit: 3) { key { ${field} } } }`,
    )
    expect(notesGroups.map(({ key }) => key[field].at(-1))).toEqual(['a', 'b', 'c'])
    expect(await pages(variables, false)).toEqual(ids(2, 4, 1, 5, 3))
  })

  test('paging loses no row, however many they have in common', async () => {
    const variables = await fill('huge', 70_000)
    const forwards = await pages(variables, false)
    expect(forwards.map(({ id }) => id).sort()).toEqual(['1', '2', '3', '4', '5'])
    expect(await pages(variables, true)).toEqual(forwards)
  })
})

describe.each(engines)('under a policy with relations on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      rings: {
        columns: { id: 'int', next_id: 'int' },
        indexes: [['next_id']],
        rows: [1, 2, 3, 4, 5].map((id) => ({ id, next_id: (id % 5) + 1 })),
      },
    },
    typeDefs: 'type Query { rings: [Ring!]! }  type Ring { id: ID!  next: Ring }',
    types: {
      Ring: {
        relations: { next: belongsTo('Ring', { foreignKey: 'next_id' }) },
        policy: () => ({ or: [{ next: { id: { gt: 2 } } }, { next: { id: { lt: 4 } } }] }),
      },
    },
  })

  test('an order goes through eighteen relations', async () => {
    const key = Array.from({ length: 18 }).reduce((next) => ({ next }), { id: 'ASC' })
    const query = 'query ($key: RingOrderBy!) { rings(orderBy: [$key]) { id } }'
    expect(await app.data(query, { key })).toEqual({ rings: ids(3, 4, 5, 1, 2) })
  })
})
