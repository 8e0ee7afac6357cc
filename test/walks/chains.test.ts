// Several walks in one `through`, on each storage. WALK_RUNS and WALK_SEED work as in random.test.ts.
import fc from 'fast-check'
import { through } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { tableStatements } from '../support/tables.js'
import { setupOf, store, variantsOn, worlds } from './worlds.js'

const RUNS = Number(process.env.WALK_RUNS ?? 3)
const SEED = Number(process.env.WALK_SEED ?? 1)

const hop = fc.record({
  relation: fc.constantFrom('ancestors', 'descendants', 'ancestorsAndSelf', 'descendantsAndSelf', 'children'),
  maxDepth: fc.constantFrom(undefined, undefined, 1, 2),
  trashed: fc.constantFrom(undefined, undefined, undefined, 'WITH'),
})

function chainsOf(variant, seed) {
  const chains = [2, 3, 6].map(
    (length) => fc.sample(fc.array(hop, { minLength: length, maxLength: length }), { seed })[0],
  )
  // Four walks that include their origin make a filter take another form.
  chains.push(
    chains[2].slice(2).map((step, i) => ({ ...step, relation: `${i % 2 ? 'ancestors' : 'descendants'}AndSelf` })),
  )
  return chains.map((hops) =>
    hops.map(({ relation, maxDepth, trashed }) => ({
      relation,
      ...(maxDepth && relation !== 'children' && { maxDepth }),
      ...(trashed && variant.softDeletes && { trashed }),
    })),
  )
}

/** The keys that one hop leads to from a row. */
function reached({ rows, edges, guarded }, origin, { relation, maxDepth = Infinity, trashed }) {
  const isVisible = (id) => rows.some((row) => row.id === id && !(guarded && row.hidden) && (trashed || !row.trashed))
  const [near, far] = relation.startsWith('ancestors') ? ['child', 'parent'] : ['parent', 'child']
  const found = new Set(relation.endsWith('AndSelf') && isVisible(origin) ? [origin] : [])
  let level = [origin]
  for (let depth = 0; depth < (relation === 'children' ? 1 : maxDepth) && level.length > 0; depth++) {
    const next = edges.filter((edge) => level.includes(edge[near])).map((edge) => edge[far])
    level = next.filter((id) => isVisible(id) && !found.has(id) && found.add(id))
  }
  return [...found]
}

describe.each(engines)('chains of walks on %s', (engine) => {
  const variants = variantsOn(engine).filter(({ softDeletes }) => softDeletes)
  const { tables, ...config } = setupOf(variants)
  const chains = variants.map((variant, i) => chainsOf(variant, SEED * 1_000 + i))
  for (const [i, { table }] of variants.entries()) {
    const named = (hops) => hops.with(0, { ...hops[0], as: 'via' })
    const relations = Object.fromEntries(chains[i].map((hops, n) => [`chain${n}`, through(n ? hops : named(hops))]))
    config.types[`T_${table}`].relations = relations
    config.typeDefs.push(
      `extend type T_${table} { ${Object.keys(relations).map((name) => `${name}: [T_${table}!]!`)} }`,
    )
  }
  const extensions = engine === 'postgres' ? ['create extension ltree'] : []
  const app = fixture(engine, { ...config, sql: [...extensions, ...tableStatements(engine, tables)].join(';') })

  test.each(variants.map((variant, i) => [variant.table, variant, i]))('%s', async (table, variant, i) => {
    const property = fc.asyncProperty(worlds(variant), fc.nat(), async (world, pick) => {
      await store(app.database, variant, world)
      const goal = world.rows[pick % world.rows.length].id
      for (const [n, hops] of chains[i].entries()) {
        const query = `query ($goal: ID!) {
          all: ${table}(trashed: WITH) { id ends: chain${n} { id } routes: chain${n}Connection { totalCount } }
          leading: ${table}(trashed: WITH, where: { chain${n}: { some: { id: { eq: $goal } } } }) { id }
        }`
        const { all, leading } = await app.data(query, { goal }, { guarded: world.guarded })
        const routesOf = (id) => hops.reduce((ends, step) => ends.flatMap((end) => reached(world, end, step)), [id])
        const about = `${JSON.stringify(hops)} on ${JSON.stringify(world)}`
        for (const { id, ends, routes } of all) {
          const expected = [...new Set(routesOf(id))].sort()
          expect(ends.map((end) => end.id).sort(), about).toEqual(expected)
          expect(routes.totalCount, about).toBe(n ? expected.length : routesOf(id).length)
        }
        expect(leading, about).toEqual(all.filter(({ id }) => routesOf(id).includes(goal)).map(({ id }) => ({ id })))
      }
    })
    const { failed, errorInstance } = await fc.check(property, { seed: SEED * 1_000 + i, numRuns: RUNS })
    if (failed) throw errorInstance
  })
})
