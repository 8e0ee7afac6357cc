// For a longer hunt: WALK_RUNS=500 WALK_SEED=7 npx vitest run test/walks/random.test.ts
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { tableStatements } from '../support/tables.js'
import { Oracle } from './oracle.js'
import { answer, print, selections } from './selections.js'
import { setupOf, store, variantsOn, worlds } from './worlds.js'

const RUNS = Number(process.env.WALK_RUNS ?? 8)
const SEED = Number(process.env.WALK_SEED ?? 1)
const timeout = 120_000 + RUNS * 1_000

describe.each(engines)('random walks on %s', (engine) => {
  const variants = variantsOn(engine)
  const { tables, ...config } = setupOf(variants)
  const extensions = engine === 'postgres' ? ['create extension ltree'] : []
  const app = fixture(engine, { ...config, sql: [...extensions, ...tableStatements(engine, tables)].join(';') })

  /** Checks a property on stored worlds. A failure tells the smallest query and world that were found. */
  async function check(variant, arbitrary, numRuns, body) {
    const property = fc.asyncProperty(worlds(variant), arbitrary, async (world, drawn) => {
      await store(app.database, variant, world)
      const oracle = new Oracle(variant, world)
      const context = { guarded: world.guarded, picked: oracle.related(null, 'rows').map(({ row }) => row.id) }
      const ask = async (selection) => {
        const { data, errors, statements } = await app.ask(`{ result: ${selection} }`, {}, { ...context })
        const about = `{ ${selection} } on ${JSON.stringify(world)}`
        expect(errors?.[0].message, about).toBeUndefined()
        return { result: data.result, statements, about }
      }
      await body(oracle, drawn, ask)
    })
    const seed = SEED * 1_000 + variants.indexOf(variant)
    const { failed, errorInstance } = await fc.check(property, { seed, numRuns })
    if (failed) throw errorInstance
  }

  describe.each(variants.map((variant) => [variant.table, variant]))('%s', (_table, variant) => {
    const { root, connection } = selections(variant)

    test('answers as the walk in memory does', { timeout }, () =>
      check(variant, root, RUNS, async (oracle, field, ask) => {
        const { result, statements, about } = await ask(print(variant, field))
        expect(result, about).toEqual(answer(oracle, null, field))
        if (field.relation !== 'picked') expect(statements, about).toBeLessThanOrEqual(1)
      }),
    )

    const paging = fc.record({ field: connection, origin: fc.nat(7), size: fc.nat(2), backwards: fc.boolean() })

    test('cursors lead through the whole walk', { timeout }, () =>
      check(variant, paging, Math.ceil(RUNS / 4), async (oracle, { field, origin, size, backwards }, ask) => {
        const { first: _first, last: _last, ...args } = field.args
        const visible = oracle.related(null, 'rows')
        const place = origin % visible.length
        fc.pre(visible.length > 0)
        const expected = answer(oracle, visible[place].row, { ...field, args }).edges
        const [count, from] = backwards ? ['last', 'before'] : ['first', 'after']
        const step = size + Math.max(1, Math.ceil(expected.length / 8))
        const left = [...expected]
        let cursor = null
        do {
          const page = { ...field, args: { ...args, [count]: step, ...(cursor && { [from]: cursor }) } }
          const info = backwards ? 'more: hasPreviousPage next: startCursor' : 'more: hasNextPage next: endCursor'
          const text = print(variant, page, `pageInfo { ${info} } `)
          const isRoot = field.relation === 'whole'
          const { result, about } = await ask(
            isRoot ? text : `${variant.table}(offset: ${place}, limit: 1) { walk: ${text} }`,
          )
          const { edges, totalCount, pageInfo } = isRoot ? result : result[0].walk
          expect({ edges, totalCount, more: pageInfo.more }, about).toEqual({
            edges: backwards ? left.splice(-step) : left.splice(0, step),
            totalCount: expected.length,
            more: left.length > 0,
          })
          cursor = pageInfo.next
        } while (left.length > 0)
      }),
    )
  })
})
