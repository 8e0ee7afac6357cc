import fc from 'fast-check'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { openCore } from '../../src/core.js'
import { findDrift, rebuild } from '../../src/write/hierarchy/rebuild.js'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { expected, hierarchies, STORAGES, stored, tables } from './hierarchies.js'

const RUNS = Number(process.env.PROPERTY_RUNS ?? 4)
const SEED = Number(process.env.PROPERTY_SEED ?? 7)

const id = fc.integer({ min: 1, max: 7 })
const step = fc.tuple(fc.nat(), id, id, id)

function mutation({ type, edges }, [choice, a, b, c]) {
  const update = (input) => `update${type}(id: ${a}, input: ${input}) { id }`
  const forms = edges
    ? [
        `create${type}(input: { id: ${a}, parents: { attach: [{ id: ${b} }] } }) { id }`,
        update(`{ children: { attach: [{ id: ${b} }, { id: ${c} }] } }`),
        update(`{ parents: { attach: [{ id: ${b} }] } }`),
        update(`{ parents: { detach: [{ id: ${b} }, { id: ${c} }] } }`),
        update(`{ children: { toggle: [{ id: ${b} }, { id: ${c} }] } }`),
        update(`{ parents: { sync: [{ id: ${b} }] } }`),
      ]
    : [
        `create${type}(input: { id: ${a}, parent: { connect: ${b} } }) { id }`,
        update(`{ parent: { connect: ${b} } }`),
        update(`{ parentId: ${b} }`),
        update('{ parent: { disconnect: true } }'),
        update(`{ children: { connect: [${b}], create: [{ children: { connect: [${c}] } }] } }`),
        `update${type}s(where: { id: { in: [${a}, ${b}] } }, input: { parent: { connect: ${c} } }, atMost: 2)`,
      ]
  const all = [...forms, ...forms, `delete${type}(id: ${a})`]
  return `mutation { ${all[choice % all.length]} }`
}

describe.each(engines)('paths and closure tables on %s', (engine) => {
  const { sql, ...config } = hierarchies(engine)
  const app = fixture(engine, { sql, ...config })
  let runtime
  beforeAll(async () => {
    runtime = (await openCore({ ...config, database: app.database.url })).runtime
    return () => runtime.database.close()
  })
  const clear = () =>
    app.database.run(
      Object.keys(tables)
        .reverse()
        .map((name) => `delete from ${name}`)
        .join(';'),
    )
  beforeEach(clear)
  const entity = (type) => runtime.model.entities.get(type)

  test.each(STORAGES)('random writes leave $type as a fresh rebuild would', async (storage) => {
    const outcomes = new Set()
    const property = fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 25 }), async (steps) => {
      await clear()
      await app.data(
        `mutation { ${[1, 2, 3, 4, 5, 6].map((n) => `n${n}: create${storage.type}(input: { id: ${n} }) { id }`).join(' ')} }`,
      )
      for (const next of steps) {
        const { errors } = await app.ask(mutation(storage, next))
        outcomes.add(errors?.[0].extensions.code ?? 'written')
        expect(await stored(app.database, storage)).toEqual(await expected(app.database, storage))
      }
      const kept = await stored(app.database, storage)
      expect(await findDrift(runtime, entity(storage.type))).toBe(0)
      await app.database.run(
        storage.pairs ? `delete from ${storage.pairs}` : `update ${storage.table} set lineage = 'x'`,
      )
      await rebuild(runtime, entity(storage.type), () => {})
      expect(await stored(app.database, storage)).toEqual(kept)
    })
    await fc.assert(property, { numRuns: RUNS, seed: SEED })
    expect(outcomes).toContain('written')
    expect(['written', 'CYCLE', 'NOT_FOUND', 'CONFLICT']).toEqual(expect.arrayContaining([...outcomes]))
    expect(outcomes.has('CYCLE')).toBe(storage.type !== 'Place')
  })

  test.each(STORAGES.slice(0, 3))('moving a $type takes as many statements for 300 rows as for 3', async (storage) => {
    const { type, table, separator } = storage
    const rows = Array.from({ length: 306 }, (_, i) => i + 1).map(
      (n) => `(${n}, ${n <= 3 ? 'null' : n <= 5 ? 2 : n === 6 ? 3 : Math.max(n >> 1, 6)}${separator ? ", 'x'" : ''})`,
    )
    await app.database.run(`insert into ${table} values ${rows}`)
    expect(await findDrift(runtime, entity(type))).toBe(306)
    const progress = []
    expect(await rebuild(runtime, entity(type), (done, total) => progress.push([done, total]))).toEqual({ rows: 306 })
    expect(progress.at(-1)).toEqual([306, 306])

    const move = (key) =>
      app.ask(`mutation { update${type}(id: ${key}, input: { parent: { connect: 1 } }) { descendantsCount } }`)
    const [small, large] = [await move(2), await move(3)]
    expect([small, large].map(({ data }) => data[`update${type}`].descendantsCount)).toEqual([2, 301])
    expect(large.statements).toBe(small.statements)
    expect(await stored(app.database, storage)).toEqual(await expected(app.database, storage))
  })

  test('a key that holds the separator, and a path too long for its column, are refused', async () => {
    const create = (input) => `mutation { createTerm(input: ${input}) { id } }`
    expect(await app.error(create('{ id: "a.b" }'))).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('separator'),
    })
    await app.data(create('{ id: "abcd" }'))
    expect(await app.error(create('{ id: "efgh", parent: { connect: "abcd" } }'))).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('longer'),
    })
    expect(await app.database.rows('select id, lineage from terms')).toEqual([{ id: 'abcd', lineage: 'abcd' }])
  })

  test('rebuild refuses a path on a cycle, and changes nothing', async () => {
    await app.database.run("insert into terms values ('a', 'b', null), ('b', 'a', null), ('c', null, null)")
    await expect(rebuild(runtime, entity('Term'), () => {})).rejects.toThrow(/is on a cycle/)
    expect(await app.database.rows('select id from terms where lineage is not null')).toEqual([])
  })

  test('a plain tree refuses a cycle that a new row with a given key would close', async () => {
    expect(await app.error('mutation { createPlain(input: { id: 1, parentId: 1 }) { id } }')).toMatchObject({
      code: 'CYCLE',
    })
  })
})
