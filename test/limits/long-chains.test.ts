// Chains with more hops or walks than any one statement holds on MariaDB.

import { belongsTo, belongsToMany, through } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)
const hops = (count, relation) => Array(count).fill(relation)

describe.each(engines)('on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      // A ring of twelve by `next`, and a binary tree by `parent`.
      knots: {
        columns: { id: 'int', parent_id: 'int null', next_id: 'int', note: 'text' },
        rows: upTo(12).map((id) => ({ id, parent_id: id >> 1 || null, next_id: (id % 12) + 1, note: `n${id}` })),
      },
      ties: {
        columns: { from_id: 'int', to_id: 'int', kind: 'varchar(10)' },
        key: [],
        rows: [
          { from_id: 1, to_id: 7, kind: 'slip' },
          { from_id: 1, to_id: 7, kind: 'slip' },
          { from_id: 1, to_id: 9, kind: 'reef' },
        ],
      },
    },
    typeDefs: `
      type Query { knots: [Knot!]!  knot(id: ID!): Knot }
      type Knot @tree { id: ID!  note: String!  next: Knot  tied: [Knot!]!  far: [Knot!]!  above: [Knot!]!  tour: [Knot!]! }
      type Tie { kind: String! }`,
    types: {
      Knot: {
        policy: ({ hidden }) => (hidden ? { id: { neq: hidden } } : true),
        relations: {
          next: belongsTo('Knot', { foreignKey: 'next_id' }),
          tied: belongsToMany('Knot', {
            table: 'ties',
            foreignPivotKey: 'from_id',
            relatedPivotKey: 'to_id',
            pivot: 'Tie',
          }),
          far: through(hops(1_001, 'next')),
          above: through([...hops(35, 'ancestorsAndSelf'), 'parent', ...hops(35, 'ancestorsAndSelf')]),
          tour: through([...hops(12, 'next'), { relation: 'tied', as: 'early' }, ...hops(653, 'next')]),
        },
      },
    },
    limits: { timeoutMs: 100_000 },
  })
  const matching = async (where, context) =>
    (await app.data('query ($where: KnotWhere) { knots(where: $where) { id } }', { where }, context)).knots

  test('1,001 hops are selected and filtered by', async () => {
    expect(await app.data('{ knots(limit: 2) { far { id } } }')).toEqual({ knots: [{ far: ids(6) }, { far: ids(7) }] })
    expect(await matching({ far: { some: { id: { eq: 6 } } } })).toEqual(ids(1))
  })

  test('70 walks are selected, filtered and sorted by', async () => {
    expect(await app.data('{ knot(id: 11) { above { id } } }')).toEqual({ knot: { above: ids(1, 2, 5) } })
    expect(await matching({ above: { some: { id: { eq: 2 } } } })).toEqual(ids(4, 5, 8, 9, 10, 11))
    const { knots } = await app.data('{ knots(orderBy: [{ above: { count: DESC } }], limit: 6) { id } }')
    expect(knots).toEqual(ids(8, 9, 10, 11, 12, 4))
  })

  test('a hidden row ends the routes through it', async () => {
    expect(await matching({ above: { some: { id: { eq: 2 } } } }, { hidden: 5 })).toEqual(ids(4, 8, 9))
  })

  test('a chain with names has an edge for each route, on every page', async () => {
    const query = `query ($after: String) { knot(id: 1) { tourConnection(first: 1, after: $after) {
      totalCount pageInfo { endCursor } edges { node { id } early { note } } } } }`
    const { data, explained } = await app.ask(query)
    expect(explained.length > 653).toBe(familyOf(engine) === 'mysql')
    const first = data.knot.tourConnection
    const second = (await app.data(query, { after: first.pageInfo.endCursor })).knot.tourConnection
    expect(first.totalCount).toBe(3)
    expect([...first.edges, ...second.edges]).toEqual([
      { node: { id: '2' }, early: { note: 'n9' } },
      { node: { id: '12' }, early: { note: 'n7' } },
    ])
  })
})
