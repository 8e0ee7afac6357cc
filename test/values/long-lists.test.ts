// Long lists of operands travel as JSON, and are cast back inside a subquery.
import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)
const two = (n) => String(n % 60).padStart(2, '0')
const bytes = (n) => Buffer.from([0xff, n >> 8, n & 255, 0])
const binary = (mysql) => [
  { mysql, postgres: 'bytea', sqlite: 'blob' },
  'Bytes',
  (n) => bytes(n).toString('base64'),
  bytes,
]

/** The column's type, the field's, and the nth value as it is given and, where that differs, as it is stored. */
const COLUMNS = {
  fixed: binary('binary(4)'),
  varying: binary('varbinary(16)'),
  lump: binary('blob'),
  heap: binary('longblob'),
  word: ['varchar(20)', 'String', (n) => `é${n}`],
  story: ['text', 'String', (n) => `é${n}`],
  price: ['decimal(9, 2)', 'Decimal', (n) => `${n}.25`],
  ratio: ['double', 'Float', (n) => n + 0.5],
  moment: [
    'datetime',
    'DateTime',
    (n) => `2024-01-01T00:${two(Math.floor(n / 60))}:${two(n)}Z`,
    (n) => `2024-01-01 00:00:${two(n)}`,
  ],
}

describe.each(engines)('long lists on %s', (engine) => {
  const each = (make) => Object.fromEntries(Object.entries(COLUMNS).map(([name, column]) => [name, make(column)]))
  const app = fixture(engine, {
    tables: {
      things: {
        columns: { id: 'int', ...each(([type]) => type) },
        rows: upTo(4).map((id) => ({ id, ...each(([, , given, stored = given]) => stored(id)) })),
      },
    },
    typeDefs: `type Query { things: [Thing!]! }
      type Thing { id: ID! ${Object.entries(COLUMNS)
        .map(([name, [, type]]) => `${name}: ${type}`)
        .join(' ')} }`,
  })
  const matching = async (where) =>
    (await app.data('query ($where: ThingWhere) { things(where: $where) { id } }', { where })).things

  test.each(Object.entries(COLUMNS))('of the values of %s, alone and in pairs', async (name, [, , given]) => {
    const values = upTo(300).map((n) => given(n + 2))
    expect(await matching({ [name]: { in: values } })).toEqual(ids(3, 4))
    expect(await matching({ [name]: { notIn: values } })).toEqual(ids(1, 2))
    const or = upTo(20).map((n) => ({ id: { eq: n + 2 }, [name]: { eq: given(n + 2) } }))
    expect(await matching({ or })).toEqual(ids(3, 4))
    expect(await matching({ not: { or } })).toEqual(ids(1, 2))
  })
})
