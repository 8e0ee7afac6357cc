import { through } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { within } from './work.js'

// Ten children to a row: 123 has the parent 12, which has the parent 1.
const rows = Array.from({ length: 9_999 }, (_, i) => {
  const chain = [...String(i + 1)].map((_digit, n) => Number(String(i + 1).slice(0, n + 1)))
  return { id: i + 1, parent_id: chain.at(-2) ?? null, path: chain.join('.'), label: chain.join('.'), chain }
})
const pairs = rows.flatMap(({ id, chain }) =>
  chain.map((ancestor_id, i) => ({ ancestor_id, descendant_id: id, depth: chain.length - 1 - i })),
)

describe.each(engines)('the work for a walk among 10,000 rows on %s', (engine) => {
  const isPostgres = engine === 'postgres'
  const directives = {
    Plain: '@tree',
    Path: '@tree(path: "path")',
    Closure: '@tree(closure: "pairs")',
    ...(isPostgres && { Ltree: '@tree(path: "label")' }),
    Graph: '@graph(edges: "links")',
    GraphClosure: '@graph(edges: "links", closure: "pairs")',
  }
  const types = Object.keys(directives)
  const relations = { deep: through(['children', 'descendants']), kin: through(['descendants', 'ancestorsAndSelf']) }
  const app = fixture(engine, {
    tables: {
      nodes: {
        columns: { id: 'int', parent_id: 'int null', path: 'varchar(100)', label: 'varchar(100)' },
        indexes: [['parent_id'], ['path']],
        rows,
      },
      links: {
        columns: { parent_id: 'int', child_id: 'int' },
        key: ['parent_id', 'child_id'],
        indexes: [['child_id']],
        rows: rows.slice(9).map(({ id, parent_id }) => ({ parent_id, child_id: id })),
      },
      pairs: {
        columns: { ancestor_id: 'int', descendant_id: 'int', depth: 'int' },
        key: ['ancestor_id', 'descendant_id'],
        indexes: [['descendant_id']],
        rows: pairs,
      },
    },
    sql: isPostgres
      ? `create extension ltree; alter table nodes alter label type ltree using label::ltree;
         create index on nodes using gist (label); analyze`
      : `analyze ${familyOf(engine) === 'mysql' ? 'table nodes, links, pairs' : ''}`,
    typeDefs: [
      `type Query { ${types.map((type) => `all${type}: [${type}!]!`).join(' ')} }`,
      ...types.map((type) => `type ${type} ${directives[type]} { id: ID!  deep: [${type}!]!  kin: [${type}!]! }`),
    ],
    types: Object.fromEntries(types.map((type) => [type, { table: 'nodes', relations }])),
  })

  describe.each(types)('%s', (type) => {
    const ask = async (where, selection) =>
      (await within(app, 3_000, `{ rows: all${type}(${where}) { ${selection} } }`)).rows
    const three = 'where: { id: { in: [123, 456, 789] } }'

    test('descendants are found by an index', async () => {
      const found = await ask(three, 'descendants(limit: 1) { id } descendantsCount')
      expect(found).toEqual([1230, 4560, 7890].map((id) => ({ descendants: ids(id), descendantsCount: 10 })))
    })

    test('ancestors are found by an index', async () => {
      const found = await ask(three, 'ancestorsConnection { edges { path } }')
      expect(found[0].ancestorsConnection.edges).toEqual([{ path: ['12'] }, { path: ['12', '1'] }])
    })

    test('only the rows of a page are walked from', async () => {
      expect(await ask('offset: 200, limit: 3', 'ancestorsCount descendantsCount')).toEqual(
        Array(3).fill({ ancestorsCount: 2, descendantsCount: 10 }),
      )
    })

    test('a walk below a walk starts from its rows only', async () => {
      expect(await ask('where: { id: { eq: 123 } }', 'descendants { ancestorsCount }')).toEqual([
        { descendants: Array(10).fill({ ancestorsCount: 3 }) },
      ])
    })

    test('a walk in mid-chain is made once from each row before it', async () => {
      expect(await ask('where: { id: { eq: 12 } }', 'deepCount')).toEqual([{ deepCount: 100 }])
      const query = `{ rows: all${type}(where: { id: { eq: 12 } }) { kinCount } }`
      expect(await within(app, 6_000, query)).toEqual({ rows: [{ kinCount: 112 }] })
    })

    test.runIf(type !== 'Plain' && type !== 'Graph')('the accelerator needs no recursion', async () => {
      const { explained, errors } = await app.ask(`{
        all${type}(where: { id: { eq: 12 }, ancestors: { some: { id: { eq: 1 } } } }, orderBy: [{ descendants: { count: ASC } }]) {
          ancestors(includeSelf: true) { descendantsCount(maxDepth: 2, minDepth: 2) }
          descendantsConnection(first: 3, where: { id: { gt: 125 } }) { totalCount edges { depth cursor } }
          descendantsAggregate { count }
        }
      }`)
      expect(errors).toBeUndefined()
      expect(explained).toHaveLength(1)
      expect(explained[0].sql).not.toMatch(/with recursive/i)
    })

    test('a filter through a walk costs a few reads a row', async () => {
      const query = `{ count: all${type}Count(where: { ancestors: { some: { id: { eq: 123 } } } }) }`
      expect(await within(app, 100_000, query)).toEqual({ count: 10 })
    })
  })
})
