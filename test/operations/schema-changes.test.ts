// The database's tables change under a running gateway, whose statements are already prepared.

import { describe, expect, onTestFinished, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { engines } from '../support/scratch.js'
import { codeOf, GATED, GATES, ITEMS, openShop, ownSqlite, QUICK, shopOn, typeDefs } from './support/shop.js'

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

  const retype = (to, value) =>
    database.run(`alter table gates drop column mark; alter table gates add column mark ${to};
      update gates set mark = ${value}`)

  /** Serves the column `gates.mark`, which is then given another type and value. */
  async function retyped(scalar, from, to, value, open = (url) => url) {
    await database.run(`alter table gates add column mark ${from}`)
    onTestFinished(() => database.run('alter table gates drop column mark'))
    const { ask } = await openShop(open(database.url), {
      typeDefs: [typeDefs, `extend type Gate { mark: ${scalar} }`],
      types: { Gate: { mutations: true } },
    })
    expect(await ask('{ gates { mark } }')).toEqual({ data: { gates: [{ mark: null }] } })
    await retype(to, value)
    return ask
  }

  test('numbers that have become texts have no greatest', async () => {
    const ask = await retyped('Int', 'integer', 'varchar(9)', "'9'")
    expect(codeOf(await ask('{ gatesAggregate { max { mark } } }'))).toBe('INTERNAL_SERVER_ERROR')
  })

  describe.runIf(engine === 'sqlite').each([
    ['its file', undefined],
    ["the application's connection", (url) => ownSqlite(url).db],
  ])('a column of a rebuilt table, through %s', (_, open) => {
    test.each([
      ['Decimal', 'decimal(9, 2)', 'decimal(9, 4)', '1.2345', 'gates { mark }'],
      ['Decimal', 'decimal(9, 2)', 'real', '1.2345', 'gatesAggregate { sum { mark } }'],
      ['Float', 'numeric(9)', 'numeric', '1.5', 'gatesGroups(by: [MARK]) { key { mark } }'],
      ['Int', 'integer', 'text', "'007'", 'gatesCount(where: { mark: { eq: 7 } })'],
      ['String', 'text', 'integer', '7', 'gates(where: { mark: { eq: "007" } }) { id }'],
    ])('is a coded error for a %s in %s that is now %s, until it is back', async (scalar, from, to, value, field) => {
      const ask = await retyped(scalar, from, to, value, open)
      expect(codeOf(await ask(`{ ${field} }`))).toBe('INTERNAL_SERVER_ERROR')
      expect(await ask(GATED)).toEqual(GATES)
      await retype(from, 'null')
      expect((await ask(`{ ${field} }`)).errors).toBeUndefined()
    })

    test.each([
      ['Decimal', 'decimal(9, 2)', 'decimal(12, 2)', '0.1 + 0.2', '0.30'],
      ['Decimal', 'decimal(9, 2)', 'integer', '3', '3.00'],
      ['Int', 'integer', 'bigint', '7', 7],
      ['String', 'varchar(9)', 'text', "'007'", '007'],
    ])('goes on being served as a %s in %s that is now %s', async (scalar, from, to, value, mark) => {
      const ask = await retyped(scalar, from, to, value, open)
      expect(await ask(`{ gates(where: { mark: { gt: ${scalar === 'Int' ? 0 : '"0"'} } }) { mark } }`)).toEqual({
        data: { gates: [{ mark }] },
      })
    })
  })

  // Any of SQLite's columns may hold anything, so most of these are no change there.
  describe.skipIf(engine === 'sqlite')('a retyped column', () => {
    const float = 'double precision'

    test.each([
      ['Boolean', 'boolean', 'varchar(9)', "'true'"],
      ['Boolean', 'boolean', 'json', "'{}'"],
      ['Boolean', 'smallint', 'varchar(9)', "'yes'"],
      ['Float', float, 'varchar(9)', "'many'"],
      ['Int', 'integer', 'bigint', 2 ** 40],
      ['ID', 'integer', 'bigint', 2n ** 53n + 1n],
      ['BigInt', 'integer', 'bigint', 2n ** 53n + 1n],
    ])('is a coded error for a %s in %s that is now %s', async (scalar, from, to, value) => {
      const ask = await retyped(scalar, from, to, value)
      expect(codeOf(await ask('{ gates { mark } }'))).toBe('INTERNAL_SERVER_ERROR')
    })

    test.each([
      ['Decimal', 'decimal(9, 2)', 'decimal(9, 4)', '1.2345'],
      ['String', 'text', 'bigint', '9007199254740993'],
    ])('keeps every digit of a %s in %s that is now %s', async (scalar, from, to, value) => {
      const ask = await retyped(scalar, from, to, value)
      expect(await ask('{ gates { mark } }')).toEqual({ data: { gates: [{ mark: value }] } })
    })

    test.each([
      ['Boolean', 'boolean', 'gatesCount(where: { mark: { eq: false } })'],
      ['Int', 'integer', 'gatesCount(where: { not: { mark: { in: [0, 1] } } })'],
      ['Float', float, 'gates(where: { mark: { lt: 1 } }) { id }'],
      ['Int', 'integer', 'gatesAggregate { sum { mark } }'],
      ['Decimal', 'decimal(9, 2)', 'gatesGroups(by: [ID]) { avg { mark } }'],
    ])('has no word taken for 0, as a %s in %s: %s', async (scalar, from, selection) => {
      const ask = await retyped(scalar, from, 'varchar(9)', "'true'")
      expect(codeOf(await ask(`{ ${selection} }`))).toBe('INTERNAL_SERVER_ERROR')
    })

    test.each([
      ['String', 'varchar(9)', 'integer', '0', '"abc"'],
      ...(engine === 'postgres' ? [['DateTime', 'timestamp', 'timestamptz', 'now()', '"2024-03-01T08:15:00Z"']] : []),
    ])('is not compared as a %s in %s once it is %s', async (scalar, from, to, value, operand) => {
      const ask = await retyped(scalar, from, to, value)
      expect(codeOf(await ask(`{ gatesCount(where: { mark: { eq: ${operand} } }) }`))).toBe('INTERNAL_SERVER_ERROR')
    })

    const moment = engine === 'postgres' ? 'timestamp' : 'datetime'
    const write = (ask, value) => ask(`mutation { updateGate(id: 1, input: { mark: ${value} }) { id } }`)

    test.each([
      ['Decimal', 'decimal(9, 4)', 'decimal(9, 2)', '"1.2345"'],
      ['Float', float, engine === 'postgres' ? 'real' : 'float', '0.1'],
      ['String', 'varchar(9)', 'integer', '"007"'],
      ['DateTime', `${moment}(3)`, `${moment}(0)`, '"2024-03-01T08:15:00.5Z"'],
      ['DateTime', `${moment}(3)`, 'date', '"2024-03-01T08:15:00Z"'],
    ])('takes no %s for %s that it would alter as %s', async (scalar, from, to, value) => {
      expect(codeOf(await write(await retyped(scalar, from, to, 'null'), value))).toBe('INTERNAL_SERVER_ERROR')
      expect(await database.rows('select mark from gates')).toEqual([{ mark: null }])
    })

    test.each([
      ['Decimal', 'decimal(9, 4)', 'decimal(9, 2)', '"1.25"'],
      ['Int', 'integer', 'decimal(9, 2)', '7'],
      ['Int', 'integer', 'varchar(9)', '7'],
    ])('takes a %s for %s that it holds exactly as %s', async (scalar, from, to, value) => {
      const ask = await retyped(scalar, from, to, 'null')
      expect(await write(ask, value)).toEqual({ data: { updateGate: { id: '1' } } })
    })

    test('gives no cursor or write the key of a neighbour, once its keys have outgrown a JSON number', async () => {
      await database.run('create table lots (id integer primary key, name varchar(9))')
      const { ask } = await openShop(database.url, {
        typeDefs: [typeDefs, 'extend type Query { lots: [Lot!]! }  type Lot { id: ID!  name: String }'],
        types: { Lot: { mutations: true } },
      })
      await database.run(`alter table lots ${engine === 'postgres' ? 'alter id type' : 'modify id'} bigint;
        insert into lots values (9007199254740992, 'even'), (9007199254740993, 'odd')`)
      expect(codeOf(await ask('{ lotsConnection(last: 1) { pageInfo { endCursor } } }'))).toBe('INTERNAL_SERVER_ERROR')
      const write = await ask(
        'mutation { updateLots(where: { name: { eq: "odd" } }, input: { name: "x" }, atMost: 1) }',
      )
      expect(codeOf(write)).toBe('INTERNAL_SERVER_ERROR')
      expect(await database.rows('select name from lots order by id')).toEqual([{ name: 'even' }, { name: 'odd' }])
    })
  })

  test('a text is not written to what has become an integer column', async () => {
    await replaceStock('varchar(9)', "'5'", "'7'")
    onTestFinished(() => replaceStock('integer', 5, 7))
    const { ask } = await openShop(database.url, {
      typeDefs: typeDefs.replace('stock: Int', 'stock: String'),
      types: { Item: { mutations: true } },
    })
    await replaceStock('integer', 5, 7)
    expect(codeOf(await ask('mutation { createItem(input: { name: "pin", stock: "007" }) { id } }'))).toBe(
      'INTERNAL_SERVER_ERROR',
    )
    expect(await ask(QUICK)).toEqual(ITEMS)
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
    expect(['INTERNAL_SERVER_ERROR', ...(familyOf(engine) === 'mysql' ? ['LIMIT_EXCEEDED'] : [])]).toContain(
      codeOf(result),
    )
    if (result.data) {
      expect(result.data.items.map(({ name }) => name)).toEqual(['bolt', 'nut'])
      expect(result.data.items[0].stock).toBeNull()
    }
    await replaceStock('integer', 5, 7)
    expect(await ask(STOCKS)).toEqual(stocks(5, 7))
  })
})
