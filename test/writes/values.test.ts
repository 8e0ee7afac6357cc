import { describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { tableStatements } from '../support/tables.js'

const ALL = ['sqlite', 'postgres', 'mysql', 'mariadb']
const SERVERS = ['postgres', 'mysql', 'mariadb']
const on = (sqlite, postgres, mysql) => ({ sqlite, postgres, mysql })

/** For each field: its column, its GraphQL type, values that must come back as they went in, and values to refuse. */
const FIELDS = {
  small: ['smallint', 'Int', [-32768], [[32768, SERVERS]]],
  big: ['bigint', 'BigInt', ['-9223372036854775808', '9007199254740993'], [['9223372036854775808']]],
  price: ['decimal(6,2)', 'Decimal', ['9999.99', '-0.50'], [['0.005'], ['10000']]],
  wide: ['decimal(30,10)', 'Decimal', ['1.0000000001'], [['12345678901234567890.0123456789', ['sqlite']]]],
  ratio: ['double', 'Float', [0.1 + 0.2, -1.5e-300], []],
  single: [on('real', 'float4', 'float'), 'Float', [0.5, 4.2], [[1e39, SERVERS]]],
  fee: [on('decimal(9,2)', 'money', 'decimal(9,2)'), 'Decimal', ['9.50'], [['0.005']]],
  flag: ['boolean', 'Boolean', [true, false], []],
  word: [
    'varchar(3)',
    'String',
    ['😀😀😀', "'\\?", '', '007'],
    [['abcd'], ['abc '], ['a\ud800'], ['a\0', ['postgres']]],
  ],
  code: ['char(3)', 'String', ['ab'], [['ab ']]],
  day: ['date', 'Date', ['2024-02-29'], [['2023-02-29']]],
  instant: [
    'datetime',
    'DateTime',
    ['2024-03-01T08:15:00.000001Z', '1969-12-31T23:59:59Z'],
    [['2024-03-01T08:15:00.0000001Z']],
  ],
  second: [on('integer', 'timestamptz(0)', 'timestamp'), 'DateTime', ['2024-03-01T08:15:00Z'], []],
  clock: ['time', 'Time', ['23:59:59.999999'], [['24:00:00']]],
  content: ['blob', 'Bytes', ['/wCr', ''], [['not base64']]],
  payload: ['json', 'JSON', [{ a: [1, null, '😀'] }, '[1]', false, 7], []],
  words: [on('json', 'varchar(2)[]', 'json'), '[String]', [['a,', null, '"\\'], []], [[['abc'], ['postgres']]]],
  state: [on('text', 'state', "enum('OPEN', 'SHUT')"), 'State', ['SHUT'], [['AJAR', SERVERS]]],
  mask: [on('integer', 'bit(4)', 'bit(4)'), 'Int', [5], [[16, SERVERS]]],
}

describe.each(engines)('written values on %s', (engine) => {
  const columnOf = (column) => (typeof column === 'string' ? column : column[familyOf(engine)])
  const app = fixture(engine, {
    sql: `${engine === 'postgres' ? "create type state as enum ('OPEN', 'SHUT');" : ''}
      ${tableStatements(engine, {
        samples: {
          columns: {
            id: 'int',
            ...Object.fromEntries(Object.entries(FIELDS).map(([name, [column]]) => [name, `${columnOf(column)} null`])),
          },
          rows: [{ id: 1 }],
        },
      }).join(';')}`,
    typeDefs: `type Query { samples: [Sample!]! }  enum State { OPEN SHUT AJAR }
      type Sample { id: ID! ${Object.entries(FIELDS)
        .map(([name, [, type]]) => `${name}: ${type}`)
        .join(' ')} }`,
    types: { Sample: { mutations: true } },
  })
  let id = 1

  test("a time is cut to its column's precision", async () => {
    const query = 'mutation { row: createSample(input: { id: 999, second: "2024-03-01T08:15:00.917Z" }) { second } }'
    expect(await app.data(query)).toEqual({ row: { second: '2024-03-01T08:15:00Z' } })
  })

  test.each(Object.entries(FIELDS))('%s is stored exactly, or refused', async (name, [, , good, bad]) => {
    const update = `mutation ($input: SampleUpdate!) { row: updateSample(id: 1, input: $input) { ${name} } }`
    const create = `mutation ($input: SampleCreate!) { row: createSample(input: $input) { ${name} } }`
    for (const value of [...good, null]) {
      expect((await app.data(update, { input: { [name]: value } })).row).toEqual({ [name]: value })
      expect((await app.data(create, { input: { id: ++id, [name]: value } })).row).toEqual({ [name]: value })
    }
    for (const [value, where = ALL] of bad) {
      if (!where.includes(engine)) continue
      expect(await app.error(update, { input: { [name]: value } })).toMatchObject({
        code: 'BAD_USER_INPUT',
        message: expect.stringContaining(`.${name}`),
      })
    }
    expect((await app.data(`{ samples(limit: 1) { ${name} } }`)).samples).toEqual([{ [name]: null }])
  })
})
