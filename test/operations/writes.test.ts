// A mutation that meets a fault halfway leaves nothing written and nothing locked.

import { joinOn, sql } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { engines } from '../support/scratch.js'
import { closeGate, codeOf, killRunning, NEVER, openShop, running, shopOn, typeDefs } from './support/shop.js'
import { eventually } from './support/wait.js'

const restock = (id, stock, selection) =>
  `mutation { updateItem(id: ${id}, input: { stock: ${stock} }) { ${selection} } }`

describe.each(engines)('on %s', (engine) => {
  const database = shopOn(engine)
  const any = (type) => joinOn(type, (_, other) => sql`${other.ref('id')} >= 0`)
  const open = (timeoutMs) =>
    openShop(database.url, {
      typeDefs: [typeDefs, 'extend type Item { gates: [Gate!]!  grains: [Grain!]! }'],
      types: { Item: { mutations: true, relations: { gates: any('Gate'), grains: any('Grain') } } },
      limits: { timeoutMs },
      pool: { size: 1 },
    })

  async function expectUndone(ask, id, stock) {
    expect(await database.rows(`select stock from items where id = ${id}`)).toEqual([{ stock }])
    await eventually(() => ask(restock(id, 1, 'stock'))).toEqual({ data: { updateItem: { stock: 1 } } })
    expect(await database.rows(`select stock from items where id = ${id}`)).toEqual([{ stock: 1 }])
  }

  test('a mutation whose result passes the timeout is rolled back', async () => {
    const { ask } = await open(1_000)
    expect(codeOf(await ask(restock(1, 0, 'grains { othersCount }')))).toBe('TIMEOUT')
    await expectUndone(ask, 1, 5)
  })

  test('so is a slow one whose client has left, while a quick one is made', async () => {
    const { ask } = await open(NEVER)
    const signal = AbortSignal.timeout(200)
    expect(codeOf(await ask(restock(1, 0, 'grains { othersCount }'), { signal }))).toBe('TIMEOUT')
    await expectUndone(ask, 1, 1)
    await eventually(() => ask(restock(1, 5, 'stock'), { signal })).toEqual({ data: { updateItem: { stock: 5 } } })
  })

  test.skipIf(engine === 'sqlite')('so is one whose connection is killed after its write', async () => {
    const { ask } = await open(NEVER)
    const openGate = await closeGate(database)
    const result = ask(restock(2, 0, 'gates { id }'))
    const waiting =
      engine === 'postgres'
        ? "select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'"
        : "select 1 from information_schema.processlist where db = database() and state like 'Waiting for table%'"
    await eventually(() => database.rows(waiting)).toHaveLength(1)
    await killRunning(database)
    expect(codeOf(await result)).toBe('DATABASE_UNAVAILABLE')
    await openGate()
    await eventually(() => running(database)).toBe(0)
    await expectUndone(ask, 2, 7)
  })
})
