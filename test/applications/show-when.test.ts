// A value that `showWhen` hides is as if it were null.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Arguments } from '../oracle/arguments.js'
import { world } from '../oracle/bench.js'
import { snake } from '../oracle/describe.js'
import { arbitrary, seededDice, seeds } from '../oracle/dice.js'
import { answer } from '../oracle/oracle.js'
import { pagingFault } from '../oracle/paging.js'
import { asRequest, randomQuery } from '../oracle/queries.js'
import { assertOrShrink } from '../oracle/shrink.js'
import { Store } from '../oracle/store.js'
import { types as worldTypes } from '../oracle/world.js'
import { engines } from '../support/scratch.js'

/** The nullable fields that the world's own config does not use, since that sees the stored values. */
const MASKED = {
  Team: ['budget'],
  User: ['joinedAt', 'theme'],
  Post: ['price'],
  Video: ['views', 'rating', 'shotOn'],
  Comment: ['body'],
  Shelf: ['size'],
  Task: ['hours'],
  Membership: ['level'],
  Friendship: ['since'],
  Tagging: ['weight'],
  TaskEdge: ['cost'],
}
const mapValues = (object, make) => Object.fromEntries(Object.entries(object).map(([k, v]) => [k, make(v, k)]))

const types = mapValues(worldTypes, (type, name) => ({
  ...type,
  showWhen: Object.fromEntries((MASKED[name] ?? []).map((field) => [field, ({ shown }) => shown[name]])),
}))

/** A request's context, and the oracle on the rows as that request sees them. */
function viewerOf(app, dice) {
  const { store } = app
  const shown = mapValues(MASKED, (_, type) => !dice.chance(0.1) && new Arguments(store, dice, 1).where(type, 1))
  const tables = structuredClone(store.tables)
  for (const [type, fields] of Object.entries(MASKED)) {
    for (const [i, entry] of store.all(type).entries()) {
      if (shown[type] && store.matches(entry, shown[type])) continue
      const row = tables[types[type].table].rows[i]
      for (const field of fields) {
        if (field !== 'theme') row[snake(field)] = null
        else if (row.options?.theme) row.options.theme = null
      }
    }
  }
  const nulled = new Store(types, tables)
  return { context: { shown }, expected: (request) => answer(nulled, app.schema, request) }
}

describe.each(seeds.flatMap((seed) => engines.map((engine) => [engine, seed])))(
  'on %s with seed %i',
  (engine, seed) => {
    const app = world(engine, seed, types)

    test('random queries answer each viewer as they would if the hidden values were null', async () => {
      const { store, schema } = app
      let masked = 0
      const cases = arbitrary((dice) => {
        const viewers = dice.times(2, 2, () => viewerOf(app, dice))
        const differs = (query) =>
          JSON.stringify(viewers[0].expected({ query })) !==
          JSON.stringify(app.expected({ query, context: viewers[0].context }))
        const queries = dice.times(6, 6, () => randomQuery(store, schema, dice))
        const query = queries.find(differs)
        if (query) masked++
        return { query: query ?? queries[0], viewers, path: dice.pick(['resolvers', 'batch']) }
      })
      const agrees = async ({ query, viewers, path }) => {
        for (const { context, expected } of viewers) {
          await assertOrShrink(schema, query, async (text) => {
            const request = { ...asRequest(schema, text), context: { ...context } }
            const fault = await app.fault(request, ['fast', path], expected(request))
            return fault && `${JSON.stringify(context)}\n${fault}`
          })
        }
      }
      await fc.assert(fc.asyncProperty(cases, agrees), { seed, numRuns: 15 })
      expect(masked).toBeGreaterThan(7)
    })

    test('pages that are sorted by a hidden value add up to the whole', async () => {
      const dice = seededDice(seed)
      const { context, expected } = viewerOf(app, dice)
      const paths = { fast: (request) => app.paths.fast({ ...request, context: { ...context } }) }
      for (const type of ['Team', 'User', 'Video', 'Comment']) {
        const orderBy = [{ [dice.pick(MASKED[type])]: dice.pick(['ASC', 'DESC', 'DESC_NULLS_FIRST']) }]
        const connection = { owner: 'Query', name: `${types[type].table}Connection`, args: { orderBy }, size: 3 }
        expect(await pagingFault({ ...app, paths, expected }, connection)).toBeUndefined()
      }
    })
  },
)
