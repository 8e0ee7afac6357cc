// Chains, conditions, groups and values past what an engine takes in one statement.
import { belongsTo, hasMany, through } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { likeMatcher } from '../../src/db/drivers/sqlite-like.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)
const LONG = `${'aB_'.repeat(20_000)}!`

describe.each(engines)('on %s', (engine) => {
  const columns = upTo(560).map((i) => `c${i}`)
  const app = fixture(engine, {
    tables: {
      // A ring of twelve by `next`, and a binary tree by `parent`.
      knots: {
        columns: { id: 'int', parent_id: 'int null', next_id: 'int', note: 'text' },
        rows: upTo(12).map((id) => ({
          id,
          parent_id: id >> 1 || null,
          next_id: (id % 12) + 1,
          note: id === 3 ? `<${LONG}>` : `n${id}`,
        })),
      },
      sheets: {
        columns: { id: 'int', ...Object.fromEntries(columns.map((name) => [name, 'int'])) },
        rows: upTo(3).map((id) => ({
          id,
          ...Object.fromEntries(columns.map((name, n) => [name, n ? id * n : id % 2])),
        })),
      },
    },
    typeDefs: `
      type Query { knots: [Knot!]!  knot(id: ID!): Knot  sheets: [Sheet!]! }
      type Knot @tree { id: ID!  note: String!  next: Knot  before: [Knot!]!  far: [Knot!]!  above: [Knot!]! }
      type Sheet { id: ID!  ${columns.map((name) => `${name}: Int!`).join(' ')} }`,
    types: {
      Knot: {
        mutations: true,
        relations: {
          next: belongsTo('Knot', { foreignKey: 'next_id' }),
          before: hasMany('Knot', { foreignKey: 'next_id' }),
          far: through(Array(130).fill('next')),
          above: through(Array(10).fill('ancestorsAndSelf')),
        },
      },
    },
    limits: { timeoutMs: 100_000 },
  })
  const matching = async (where) =>
    (await app.data('query ($where: KnotWhere) { knots(where: $where) { id } }', { where })).knots

  test('a chain of 130 hops is selected and filtered by', async () => {
    expect((await app.data('{ knot(id: 1) { far { id } } }')).knot.far).toEqual(ids(11))
    expect(await matching({ far: { some: { id: { eq: 11 } } } })).toEqual(ids(1))
  })

  test('a chain of ten walks', async () => {
    expect((await app.data('{ knot(id: 11) { above { id } } }')).knot.above).toEqual(ids(1, 2, 5, 11))
  })

  test('relation filters, 17 deep and 300 wide', async () => {
    expect(await matching(upTo(17).reduce((every) => ({ before: { every } }), { id: { eq: 1 } }))).toEqual(ids(6))
    expect(await matching({ and: upTo(300).map((i) => ({ next: { id: { gt: 12 - i } } })) })).toEqual(ids(11))
    expect(await matching({ and: upTo(30).map((i) => ({ ancestors: { some: { id: { gt: 6 - i } } } })) })).toEqual(
      ids(12),
    )
  })

  test('groups with 1,680 measures', async () => {
    const all = `{ ${columns.join(' ')} }`
    const { sheetsGroups } = await app.data(`{ sheetsGroups(by: [C1]) { count sum ${all} min ${all} max ${all} } }`)
    expect(sheetsGroups.map(({ count, sum, min, max }) => [count, sum.c560, min.c2, max.c3])).toEqual([
      [1, '1118', 2, 4],
      [2, '2236', 1, 6],
    ])
  })

  test('a list of 6 MB, three times in a query and in a write', async () => {
    const variables = { notes: ['n1', ...upTo(6_000).map((i) => 'z'.repeat(1_000) + i)] }
    const where = '{ note: { notIn: $notes }, next: { note: { notIn: $notes }, next: { note: { in: $notes } } } }'
    expect(await app.data(`query ($notes: [String!]) { knots(where: ${where}) { id } }`, variables)).toEqual({
      knots: ids(11),
    })
    const write = `mutation ($notes: [String!]) { updateKnots(where: ${where}, input: { note: "n11" }, atMost: 9) }`
    expect(await app.data(write, variables)).toEqual({ updateKnots: 1 })
  })

  test.each([
    ['contains', LONG, ids(3)],
    ['contains', LONG.toLowerCase(), []],
    ['startsWith', LONG, []],
    ['endsWith', `${LONG}>`, ids(3)],
    ['ilike', `_${LONG.toUpperCase()}%`, ids(3)],
    ['like', `%${LONG}`, []],
  ])('a pattern of 60,000 characters, case %#: %s', async (operator, text, expected) => {
    expect(await matching({ note: { [operator]: text } })).toEqual(expected)
  })
})

test("SQLite's matcher of long patterns agrees with a regular expression on all short ones", () => {
  const words = (letters, length) =>
    length === 0 ? [''] : ['', ...words(letters, length - 1).flatMap((word) => letters.map((letter) => letter + word))]
  const forms = { '%': '.*', _: '.', '!%': '%' }
  for (const pattern of words(['a', 'B', '%', '_', '!%'], 4)) {
    for (const ignoreCase of [false, true]) {
      const matches = likeMatcher(pattern, ignoreCase, () => {})
      const expected = new RegExp(`^${pattern.replace(/!%|[%_]/g, (sign) => forms[sign])}$`, ignoreCase ? 'i' : '')
      const wrong = words(['a', 'b', '%'], 4).filter((text) => matches(text) !== expected.test(text))
      expect([pattern, wrong]).toEqual([pattern, []])
    }
  }
})
