// Chains, conditions, groups and values past what an engine takes in one statement.
import { belongsTo, hasMany, through } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { likeMatcher } from '../../src/db/drivers/sqlite/like.js'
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
      type Knot @tree { id: ID!  note: String!  next: Knot  before: [Knot!]!  far: [Knot!]!  above: [Knot!]!
        tour: [Knot!]!  named: [Knot!]!  zigzag: [Knot!]! }
      type Sheet { id: ID!  ${columns.map((name) => `${name}: Int!`).join(' ')} }`,
    types: {
      Knot: {
        mutations: true,
        relations: {
          next: belongsTo('Knot', { foreignKey: 'next_id' }),
          before: hasMany('Knot', { foreignKey: 'next_id' }),
          far: through(Array(130).fill('next')),
          above: through(Array(10).fill('ancestorsAndSelf')),
          // Up a level and down again gives two routes, so the chain has four.
          tour: through([
            ...['parent', 'children', { relation: 'next', as: 'early' }, ...Array(60).fill('next')],
            ...['parent', { relation: 'children', as: 'late' }, ...Array(60).fill('before')],
          ]),
          zigzag: through(upTo(22).map((i) => (i % 2 ? 'descendants' : 'ancestors'))),
          named: through(upTo(70).map((i) => ({ relation: 'next', as: `hop${i}` }))),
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

  test('a chain of 125 hops with names has an edge for each route, on every page', async () => {
    const edge = (node, early, late) => ({ node: ids(node)[0], early: ids(early)[0], late: ids(late)[0] })
    const edges = [edge(4, 5, 4), edge(5, 5, 5), edge(6, 6, 6), edge(7, 6, 7)]
    const query = `query ($after: String) { knot(id: 4) { tourCount tourConnection(first: 3, after: $after) {
      totalCount pageInfo { endCursor } edges { node { id } early { id } late { id } } } } }`
    const first = (await app.data(query)).knot
    const second = (await app.data(query, { after: first.tourConnection.pageInfo.endCursor })).knot
    expect([...first.tourConnection.edges, ...second.tourConnection.edges]).toEqual(edges)
    expect([first.tourCount, first.tourConnection.totalCount]).toEqual([4, 4])
    expect(await matching({ tour: { some: { id: { eq: 12 } } } })).toEqual(ids(10, 11))
  })

  test('a chain of 70 hops shows each of them on its edge', async () => {
    const hops = upTo(70).map((i) => `hop${i} { id next { id } }`)
    const { knots } = await app.data(`{ knots(limit: 2) { namedConnection(first: 1) { edges { ${hops} } } } }`)
    const at = (id) => ({ id: String((id % 12) + 1) })
    const edgeFrom = (id) =>
      Object.fromEntries(upTo(70).map((i) => [`hop${i}`, { ...at(id + i), next: at(id + i + 1) }]))
    expect(knots).toEqual([0, 1].map((id) => ({ namedConnection: { edges: [edgeFrom(id)] } })))
  })

  test('a chain of ten walks is selected and filtered by in one statement', async () => {
    const query = '{ knot(id: 11) { above { id } } knots(where: { above: { some: { id: { eq: 5 } } } }) { id } }'
    const { data, statements } = await app.ask(query)
    expect([data, statements]).toEqual([{ knot: { above: ids(1, 2, 5, 11) }, knots: ids(5, 10, 11) }, 1])
  })

  test('relation filters, 17 deep and 300 wide', async () => {
    expect(await matching(upTo(17).reduce((every) => ({ before: { every } }), { id: { eq: 1 } }))).toEqual(ids(6))
    expect(await matching({ and: upTo(300).map((i) => ({ next: { id: { gt: 12 - i } } })) })).toEqual(ids(11))
    expect(await matching({ and: upTo(30).map((i) => ({ ancestors: { some: { id: { gt: 6 - i } } } })) })).toEqual(
      ids(12),
    )
  })

  // Written plainly, each of these takes MariaDB over half a gigabyte to prepare, and each further level six times as much.
  test('a filter of seven levels, each with five more relations after the next level, is one statement', async () => {
    const others = upTo(5).map((i) => ({ next: { id: { gt: -i } } }))
    const where = upTo(7).reduce((next) => ({ and: [{ next }, ...others] }), { id: { eq: 9 } })
    const { data, statements } = await app.ask('query ($where: KnotWhere) { knots(where: $where) { id } }', { where })
    expect([data, statements]).toEqual([{ knots: ids(2) }, 1])
  })

  test('a selection of that shape is answered, and split on MariaDB', async () => {
    const counts = upTo(5).map((i) => `n${i}: beforeCount(where: { id: { gt: ${-i} } })`)
    const query = `{ knot(id: 9) { ${upTo(7).reduce((inner) => `before { ${inner} } ${counts}`, 'id')} } }`
    const { data, explained } = await app.ask(query)
    const ones = Object.fromEntries(upTo(5).map((i) => [`n${i}`, 1]))
    expect(data.knot).toEqual(upTo(7).reduce((inner) => ({ before: [inner], ...ones }), { id: '2' }))
    expect(explained.length > 1).toBe(explained[0].sql.startsWith('set statement'))
  })

  test('walks inside each other are split on MariaDB before they restate a thousand subqueries', async () => {
    const nested = upTo(7).reduce((inner) => `bloodline(where: { id: { eq: 5 } }) { ${inner} }`, 'id')
    const { data, explained } = await app.ask(`{ knot(id: 5) { ${nested} } }`)
    expect(data.knot).toEqual(upTo(7).reduce((inner) => ({ bloodline: [inner] }), { id: '5' }))
    for (const { sql } of explained) expect(sql.match(/select /g).length).toBeLessThan(1_100)
  })

  test('counts with several bounds, eighteen inside each other, state each relation once', async () => {
    const count = { gte: 1, lte: 5, neq: 3, in: [1, 2], notIn: [4] }
    const where = upTo(18).reduce((some) => ({ before: { some, count } }), { id: { eq: 1 } })
    const { data, explained } = await app.ask('query ($where: KnotWhere) { knots(where: $where) { id } }', { where })
    expect(data).toEqual({ knots: ids(7) })
    expect(explained.map(({ sql }) => sql.match(/["`]knots["`]/g).length)).toEqual([19])
    expect(await matching({ children: { some: { id: { gt: 2 } }, count: { gte: 0, lt: 2 } } })).toEqual(
      ids(1, 6, 7, 8, 9, 10, 11, 12),
    )
  })

  test('eighteen of rootAncestor inside each other stay a short statement', async () => {
    const where = { not: upTo(18).reduce((rootAncestor) => ({ rootAncestor }), { id: { gt: 0 } }) }
    const { data, explained } = await app.ask('query ($where: KnotWhere) { knotsCount(where: $where) }', { where })
    expect(data).toEqual({ knotsCount: 12 })
    expect(Math.max(...explained.map(({ sql }) => sql.length))).toBeLessThan(500_000)
  })

  test('twelve of every inside each other, beside other conditions', async () => {
    const where = upTo(12).reduce((every) => ({ id: { gt: 0 }, before: { every } }), { id: { eq: 1 } })
    expect(await matching(where)).toEqual(ids(1))
  })

  test('a chain of 22 walks is filtered by', async () => {
    expect(await matching({ zigzag: { some: { id: { eq: 6 } } } })).toEqual(ids(1, 2, 3, 4, 5, 6))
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
