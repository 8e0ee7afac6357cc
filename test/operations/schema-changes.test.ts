// The database's tables change under a running gateway, whose statements are already prepared.
import { describe, expect, onTestFinished, test } from 'vitest'
import { engines } from '../support/scratch.js'
import { codeOf, ITEMS, openShop, QUICK, shopOn, typeDefs } from './support/shop.js'

const STOCKS = '{ items(where: { id: { gt: 0 } }) { stock name } }'
const stocks = (...values) => ({ data: { items: ['bolt', 'nut'].map((name, i) => ({ stock: values[i], name })) } })

describe.each(engines)('on %s', (engine) => {
  const database = shopOn(engine)
  const replaceStock = (type, ...values) =>
    database.run(`alter table items drop column stock; alter table items add column stock ${type};
      update items set stock = case id when 1 then ${values[0]} else ${values[1]} end`)

  async function prepared() {
    const shop = await openShop(database.url, { pool: { size: 1 } })
    for (let i = 0; i < 8; i++) expect(await shop.ask(STOCKS)).toEqual(stocks(5, 7))
    onTestFinished(() => replaceStock('integer', 5, 7))
    return shop
  }

  test('a dropped column fails only the queries that use it, until it is back', async () => {
    const { ask } = await prepared()
    await database.run('alter table items drop column stock')
    for (let i = 0; i < 2; i++) {
      const result = await ask(STOCKS)
      expect(codeOf(result)).toBe('INTERNAL_SERVER_ERROR')
      expect(result.errors[0].message).not.toContain('stock')
    }
    expect(await ask(QUICK)).toEqual(ITEMS)
    await database.run('alter table items add column stock integer')
    expect(await ask(STOCKS)).toEqual(stocks(null, null))
  })

  test.runIf(engine === 'postgres')('a flag that has become text is an error, not true', async () => {
    await database.run('alter table gates add column shut boolean default false')
    const { ask } = await openShop(database.url, { typeDefs: [typeDefs, 'extend type Gate { shut: Boolean }'] })
    await database.run('alter table gates alter shut type text')
    expect(codeOf(await ask('{ gates { shut } }'))).toBe('INTERNAL_SERVER_ERROR')
  })

  test('a column that is widened goes on being served', async () => {
    const { ask } = await prepared()
    await replaceStock('bigint', 50, 70)
    expect(await ask(STOCKS)).toEqual(stocks(50, 70))
  })

  test.each([
    ['words', 'varchar(20)', "'many'", "'few'"],
    ['a word of JSON', 'varchar(20)', "'true'", "'3'"],
    ['text that looks like several values', 'varchar(20)', "'1,2'", "'3'"],
    ['text that looks like another row', 'varchar(20)', `'1,"screw",2'`, "'3'"],
    ['fractions', 'real', 1.5, 3],
  ])('an integer column that now holds %s gives a coded error and no wrong answer', async (_, type, first, second) => {
    const { ask } = await prepared()
    await replaceStock(type, first, second)
    const result = await ask(STOCKS)
    // On MariaDB it may look like a result that was cut short.
    expect(['INTERNAL_SERVER_ERROR', ...(engine === 'mysql' ? ['LIMIT_EXCEEDED'] : [])]).toContain(codeOf(result))
    if (result.data) {
      expect(result.data.items.map(({ name }) => name)).toEqual(['bolt', 'nut'])
      expect(result.data.items[0].stock).toBeNull()
    }
    await replaceStock('integer', 5, 7)
    expect(await ask(STOCKS)).toEqual(stocks(5, 7))
  })
})
