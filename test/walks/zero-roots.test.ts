import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const tree = (type, parents) => ({
  columns: { id: 'int', parent_id: type },
  indexes: [['parent_id']],
  rows: Object.entries(parents).map(([id, parent_id]) => ({ id: Number(id), parent_id })),
})

describe.each(engines)('trees whose roots have the parent 0, on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      menus: tree('int default 0', { 1: 0, 2: 1, 3: 2, 4: 0 }),
      mixes: tree('int null', { 1: 0, 2: null, 3: 1, 4: 1, 5: 0 }),
      zeros: tree('int null', { 0: null, 1: 0, 2: 0, 3: null }),
    },
    typeDefs: `type Query { menus: [Menu!]!  mixes: [Mix!]!  zeros: [Zero!]! }
      type Menu @tree { id: ID!  parentId: ID }  type Mix @tree { id: ID! }  type Zero @tree { id: ID! }`,
    types: { Menu: { mutations: true, policy: () => ({ id: { lt: 99 } }) } },
  })

  test.each([
    ['menus', [1, 4], 4, [null, 1, 1, null], [[4], [], [], [1]]],
    ['mixes', [1, 2, 5], 5, [null, null, 1, 1, null], [[2, 5], [1, 5], [4], [3], [1, 2]]],
    ['zeros', [0, 3], 4, [null, 0, 0, null], [[3], [2], [1], [0]]],
  ])('%s have their roots, root ancestors and siblings', async (name, roots, total, tops, siblings) => {
    const data = await app.data(`{
      roots: ${name}(where: { isRoot: true }) { id }  tree: ${name}Tree { totalCount }
      rows: ${name} { rootAncestor { id } siblings { id } }
    }`)
    const rows = tops.map((top, i) => ({
      rootAncestor: top === null ? null : ids(top)[0],
      siblings: ids(...siblings[i]),
    }))
    expect(data).toEqual({ roots: ids(...roots), tree: { totalCount: total }, rows })
  })

  test('a row becomes a root by disconnect, or by the parent key 0', async () => {
    const data = await app.data(`mutation {
      a: updateMenu(id: 2, input: { parent: { disconnect: true } }) { parentId }
      b: updateMenu(id: 3, input: { parentId: 0 }) { parentId }
    }`)
    expect(data).toEqual({ a: { parentId: '0' }, b: { parentId: '0' } })
  })
})
