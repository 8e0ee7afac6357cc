import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

// Node 2 is missing. Through it, 1 would reach 5, and would reach 4 from a smaller key.
const LINKS = [
  [1, 2],
  [2, 5],
  [2, 4],
  [1, 3],
  [3, 4],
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
