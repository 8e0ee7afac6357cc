// A row that a policy hides is as if it did not exist.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Arguments } from './oracle/arguments.js'
import { world } from './oracle/bench.js'
import { rowTypes } from './oracle/describe.js'
import { arbitrary, seededDice, seeds } from './oracle/dice.js'
import { asRequest, randomQuery } from './oracle/queries.js'
import { assertOrShrink } from './oracle/shrink.js'
import { engines } from './support/scratch.js'
import { tableStatements } from './support/tables.js'

const ROUNDS = [0, 1, 2]

/** A filter for most types, junctions included. It leaves about three rows in four, so that answers are not empty. */
function randomPolicies(store, dice) {
  const policyFor = (type) => {
    const args = new Arguments(store, dice, 1)
    const [field] = args.fields(type)
    const kept = { [field]: { notIn: dice.times(2, 5, () => args.operand(type, field)) } }
    return dice.chance(0.03) ? false : dice.chance(0.4) ? kept : { or: [kept, args.where(type, 1)] }
  }
  const mapped = Object.keys(store.types).filter((type) => store.types[type].table && dice.chance(0.8))
  return Object.fromEntries(mapped.map((type) => [type, policyFor(type)]))
}

/** Leaves in the database only the rows that the policies show. Inside a policy, other policies do not apply. */
async function keepVisible({ store, database }, policies) {
  const statements = Object.entries(store.types).flatMap(([type, { table }]) => {
    if (!table) return []
    const visible = store.all(type).filter((entry) => policies[type] !== false && store.matches(entry, policies[type]))
    const refilled = { [table]: { ...store.tables[table], rows: visible.map(({ row }) => row) } }
    const inserts = tableStatements(database.engine, refilled).filter((sql) => sql.startsWith('insert'))
    return [`delete from ${table}`, ...inserts]
  })
  await database.run(statements.join(';\n'))
}

describe.each(seeds.flatMap((seed) => engines.map((engine) => [engine, seed])))(
  'on %s with seed %i',
  (engine, seed) => {
    const guarded = world(engine, seed)
    const emptied = world(engine, seed)

    test.each(ROUNDS)('random queries under policies answer as they do without the hidden rows (%i)', async (round) => {
      const { store, schema } = guarded
      const dice = seededDice(seed * ROUNDS.length + round)
      const policies = randomPolicies(store, dice)
      await keepVisible(emptied, policies)

      const check = async (text) => {
        const request = asRequest(schema, text)
        const { data, errors } = await emptied.paths.fast(request)
        if (errors) return `Without policies: ${errors[0].message}`
        const fault = await guarded.fault({ ...request, context: { policies } }, undefined, data)
        return fault && `${JSON.stringify(policies)}\n${fault}`
      }
      const queries = arbitrary((dice) => randomQuery(store, schema, dice))
      const agrees = (query) => assertOrShrink(schema, query, check)
      await fc.assert(fc.asyncProperty(queries, agrees), { seed: dice.int(0, 1e9), numRuns: 8 })

      const subtrees = ['categories', 'tasks'].map((table) => `${table} { subtree(fields: [ID, NAME]) }`)
      const counts = rowTypes(store.types).map((type) => `${store.types[type].table}Count(where: {})`)
      expect(await check(`{ ${[...subtrees, ...counts].join(' ')} }`)).toBeUndefined()
    })
  },
)
