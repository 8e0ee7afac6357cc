import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Arguments } from './oracle/arguments.js'
import { world } from './oracle/bench.js'
import { rowTypes } from './oracle/describe.js'
import { arbitrary, seeds } from './oracle/dice.js'
import { pagingFault } from './oracle/paging.js'
import { asRequest, randomQuery } from './oracle/queries.js'
import { assertOrShrink } from './oracle/shrink.js'
import { engines } from './support/scratch.js'

describe.each(seeds.flatMap((seed) => engines.map((engine) => [engine, seed])))(
  'on %s with seed %i',
  (engine, seed) => {
    const app = world(engine, seed)

    test('the fast path, the resolvers and the loaders answer random queries as the oracle does', async () => {
      const queries = arbitrary((dice) => randomQuery(app.store, app.schema, dice))
      const agrees = (query) => assertOrShrink(app.schema, query, (text) => app.fault(asRequest(app.schema, text)))
      await fc.assert(fc.asyncProperty(queries, agrees), { seed, numRuns: 50 })
    })

    test('the pages of a random connection add up to the whole, in both directions', async () => {
      const { store, schema } = app
      const connections = arbitrary((dice) => {
        const type = dice.pick(rowTypes(store.types))
        const { table, tree, graph } = store.types[type]
        const [relation, { target }] = dice.pick(
          Object.entries(store.relations[type]).filter(([, { single }]) => !single),
        )
        const root = table + ((tree || graph) && dice.chance(0.5) ? (tree ? 'Tree' : 'Subgraph') : 'Connection')
        const [owner, name, rows] = dice.chance(0.3) ? ['Query', root, type] : [type, `${relation}Connection`, target]
        const field = schema.getType(owner).getFields()[name]
        const { first: _first, last: _last, ...args } = new Arguments(store, dice, 2).for(field, rows)
        return { owner, name, args, size: dice.int(1, 3), path: dice.pick(Object.keys(app.paths)) }
      })
      const addsUp = async (connection) => void expect(await pagingFault(app, connection)).toBeUndefined()
      await fc.assert(fc.asyncProperty(connections, addsUp), { seed, numRuns: 10 })
    })
  },
)
