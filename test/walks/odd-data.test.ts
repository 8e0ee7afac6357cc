import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

// Nodes 2 and 6 are missing. Through 2, 1 would reach 5, and would reach 4 from a smaller key. 6 would pass walkDepth.
const LINKS = [
  [1, 2],
  [2, 5],
  [2, 4],
  [1, 3],
  [3, 4],
  [4, 6],
]

describe.each(engines)('edges to and from a missing node on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      parts: { columns: { id: 'int' }, rows: [1, 3, 4, 5].map((id) => ({ id })) },
      links: {
        columns: { parent_id: 'int', child_id: 'int' },
        key: ['parent_id', 'child_id'],
        rows: LINKS.map(([parent_id, child_id]) => ({ parent_id, child_id })),
      },
    },
    typeDefs: 'type Query { parts: [Part!]!  part(id: ID!): Part }  type Part @graph(edges: "links") { id: ID! }',
    limits: { walkDepth: 2 },
  })

  test('lead nowhere', async () => {
    expect(
      await app.data(`{
        top: part(id: 1) { descendants { id } descendantsCount descendantsConnection { edges { depth path } } }
        cutOff: part(id: 5) { ancestors { id } }
        parts(where: { ancestors: { some: { id: { eq: 1 } } } }) { id }
      }`),
    ).toEqual({
      top: {
        descendants: ids(3, 4),
        descendantsCount: 2,
        descendantsConnection: {
          edges: [
            { depth: 1, path: ['3'] },
            { depth: 2, path: ['3', '4'] },
          ],
        },
      },
      cutOff: { ancestors: [] },
      parts: ids(3, 4),
    })
  })
})

describe.each(engines)('parallel edges on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      parts: { columns: { id: 'int' }, rows: [{ id: 1 }, { id: 2 }, { id: 3 }] },
      uses: {
        columns: { id: 'int', parent_id: 'int', child_id: 'int', amount: 'int' },
        rows: [
          [1, 2, 5],
          [1, 2, 10],
          [1, 2, 20],
          [2, 3, 7],
          [2, 3, 30],
        ].map(([parent_id, child_id, amount], id) => ({ id, parent_id, child_id, amount })),
      },
    },
    typeDefs: `type Query { part(id: ID!): Part }  type Use { amount: Int! }
      type Part @graph(edges: "uses", pivot: "Use") { id: ID! }`,
    types: { Use: { policy: () => ({ amount: { neq: 5 } }) } },
  })
  const edges = async (args) =>
    (
      await app.data(
        `{ part(id: 1) { walk: descendantsConnection(${args}) { edges { cursor path pivot { amount } } } } }`,
      )
    ).part.walk.edges
  const amounts = (list) => list.map(({ pivot }) => pivot.amount)

  test.each([
    ['BREADTH_FIRST', [10, 20, 7, 30, 7, 30]],
    ['DEPTH_FIRST', [10, 7, 30, 20, 7, 30]],
  ])('each is a path of its own, %s, whole or in pages', async (order, expected) => {
    const all = await edges(`paths: ALL, order: ${order}`)
    expect(amounts(all)).toEqual(expected)
    expect(all.map(({ path }) => path.join())).toEqual(
      expected.map((amount) => ([10, 20].includes(amount) ? '2' : '2,3')),
    )
    for (const [i, { cursor }] of all.entries()) {
      expect(await edges(`paths: ALL, order: ${order}, first: 1, after: "${cursor}"`)).toEqual(all.slice(i + 1, i + 2))
    }
  })

  test.each([
    ['followAt: FIRST_STEP', [20, 7]],
    ['followAt: LATER_STEPS', [10, 30]],
    ['', [20, 30]],
    ['paths: ALL, followAt: FIRST_STEP', [20, 7, 30]],
  ])('the pivot is an edge that was followed: %s', async (args, expected) => {
    expect(amounts(await edges(`followEdge: { amount: { gt: 15 } } ${args}`))).toEqual(expected)
  })
})

describe.each(engines)('a tree with a null key and a trashed row on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      units: {
        columns: { id: 'int', code: 'varchar(9) null', above: 'varchar(9) null', deleted_at: 'datetime null' },
        rows: [
          { id: 1, code: 'a', above: null, deleted_at: null },
          { id: 2, code: 'b', above: 'a', deleted_at: null },
          { id: 3, code: null, above: 'b', deleted_at: null },
          { id: 4, code: 'x', above: null, deleted_at: '2024-01-01 00:00:00' },
          { id: 5, code: 'y', above: 'x', deleted_at: null },
        ],
      },
    },
    typeDefs: 'type Query { unit(id: ID!): Unit }  type Unit @tree(key: "code", parentKey: "above") { id: ID! }',
    types: { Unit: { softDelete: 'deleted_at' } },
  })

  test.each([
    [1, 'descendantsCount'],
    [1, 'descendants(includeSelf: true, order: DEPTH_FIRST) { id }'],
    [1, 'descendants(includeCycleStart: true) { id }'],
    [3, 'ancestors { id }'],
  ])('a walk from %i that would lose the row is an error: %s', async (id, selection) => {
    expect((await app.error(`{ unit(id: ${id}) { ${selection} } }`)).message).toContain('null in the key')
  })

  test('other walks are not', async () => {
    expect(
      await app.data(
        '{ a: unit(id: 1) { descendants(maxDepth: 1) { id } } b: unit(id: 3) { descendants { id } } c: unit(id: 2) { ancestors { id } } }',
      ),
    ).toEqual({ a: { descendants: ids(2) }, b: { descendants: [] }, c: { ancestors: ids(1) } })
  })

  test.each(['', 'order: DEPTH_FIRST', 'order: DEPTH_FIRST, where: { id: { gt: 0 } }'])(
    'a trashed origin starts no path: %s',
    async (args) => {
      const walk = `descendantsConnection(includeSelf: true ${args}) { edges { path } }`
      expect((await app.data(`{ unit(id: 4, trashed: WITH) { ${walk} } }`)).unit.descendantsConnection.edges).toEqual([
        { path: ['y'] },
      ])
    },
  )
})
