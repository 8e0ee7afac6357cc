// Columns and their values in ascending order. A value is `[SQL, as served]`, or a text that is both.
import { GraphQLScalarType } from 'graphql'
import { sql } from 'graphql-joinery'

const everywhere = (column) => ({ sqlite: column, postgres: column, mysql: column })
const json = { sqlite: 'json', postgres: 'jsonb', mysql: 'json' }
const same = (...values) => values.map((value) => [String(value), value])
const inside = (...pairs) => pairs.map(([text, served]) => [`'{"a": {"b c": ${text}}}'`, served])
const atPath = { on: json, config: { columns: { v: 'stored->a->b c' } } }
const UUIDS = ['00000000-0000-4000-8000-000000000001', 'a0000000-0000-4000-8000-00000000000f']

export const typeDefs =
  'scalar Cents  scalar Shout  enum Size { SMALL MEDIUM LARGE }  enum Level { LOW HIGH }  enum State { DRAFT LIVE }'

export const resolvers = {
  Cents: new GraphQLScalarType({
    name: 'Cents',
    serialize: (cents) => `$${(cents / 100).toFixed(2)}`,
    parseValue: (text) => Math.round(text.slice(1) * 100),
  }),
  Shout: new GraphQLScalarType({
    name: 'Shout',
    serialize: (text) => text.toUpperCase(),
    parseValue: (text) => text.toLowerCase(),
  }),
  Level: { LOW: 0, HIGH: 10 },
  State: { DRAFT: 'in draft', LIVE: 'live' },
}

export const POSTGRES_TYPES = `
  create extension citext;
  create type size as enum ('SMALL', 'MEDIUM', 'LARGE');
  create domain price as numeric(8, 3) check (value > 0);
  create domain code as varchar(3) check (value ~ '^[a-z]+$')`

// `sum` is that of the values as listed. `isKey: false` marks what cannot be a primary key.
// biome-ignore format: a table
export const cases = {
  time: { scalar: 'Time', on: { sqlite: 'time', postgres: 'time', mysql: 'time(6)' }, values: ['00:00:00', '08:15:00.000001', '08:15:00.500', '23:59:59.999999'] },
  date: { scalar: 'Date', on: everywhere('date'), values: ['1000-01-01', '1969-12-31', '2024-02-29', '9999-12-31'] },
  instant: { scalar: 'DateTime', on: { sqlite: 'datetime', postgres: 'timestamptz', mysql: 'timestamp(6) null' }, values: [["'1999-12-31 23:59:59'", '1999-12-31T23:59:59Z'], ["'2024-03-01 08:15:00.000001'", '2024-03-01T08:15:00.000001Z'], ["'2024-03-01 08:15:00.000002'", '2024-03-01T08:15:00.000002Z']], isKey: false },
  day_as_instant: { scalar: 'DateTime', on: everywhere('date'), values: [["'2024-02-29'", '2024-02-29T00:00:00Z'], ["'2024-03-01'", '2024-03-01T00:00:00Z']] },
  padded: { scalar: 'String', on: everywhere('char(5)'), values: ['', ' a', 'a', 'a b', 'abcde'] },
  decimal: { scalar: 'Decimal', on: everywhere('decimal(10,2)'), values: [['-10.5', '-10.50'], ['0', '0.00'], ['0.1', '0.10'], ['0.2', '0.20'], ['9', '9.00']], sum: '-1.20' },
  wide_decimal: { scalar: 'Decimal', on: { postgres: 'numeric(40,20)', mysql: 'decimal(40,20)' }, values: ['12345678901234567890.00000000000000000001', '12345678901234567890.00000000000000000002'], sum: '24691357802469135780.00000000000000000003' },
  double: { scalar: 'Float', on: everywhere('double precision'), values: same(-1.2345678901234568e-300, 0.3, 0.30000000000000004, 1e21) },
  single: { scalar: 'Float', on: { postgres: 'float4', mysql: 'float' }, values: same(-0.5, 1.25, 16777216), sum: 16777216.75 },
  single_fraction: { scalar: 'Float', on: { postgres: 'float4', mysql: 'float' }, values: same(0.1, 4.7, 1234.5677), isKey: false },
  bigint: { scalar: 'BigInt', on: everywhere('bigint'), values: ['-3', '9007199254740992', '9007199254740993'], sum: '18014398509481982' },
  huge_sum: { scalar: 'BigInt', on: { postgres: 'bigint', mysql: 'bigint' }, values: ['9223372036854775806', '9223372036854775807'], sum: '18446744073709551613' },
  small: { scalar: 'Int', on: everywhere('smallint'), values: same(-32768, 0, 32767), sum: '-1' },
  flag: { scalar: 'Boolean', on: everywhere('boolean'), values: same(false, true) },
  int_flag: { scalar: 'Boolean', on: everywhere('int'), values: [['0', false], ['2', true]] },
  bytes: { scalar: 'Bytes', on: { sqlite: 'blob', mysql: 'varbinary(9)' }, values: [["x''", ''], ["x'00'", 'AA=='], ["x'01'", 'AQ=='], ["x'ff00'", '/wA=']] },
  bytea: { scalar: 'Bytes', on: { postgres: 'bytea' }, values: [["''", ''], ["'\\x00'", 'AA=='], ["'\\xff00'", '/wA=']] },
  uuid: { scalar: 'ID', on: { postgres: 'uuid', mariadb: 'uuid' }, values: UUIDS },
  number_in_text: { scalar: 'Int', on: everywhere('varchar(9)'), values: [["'-1'", -1], ["'2'", 2], ["'10'", 10]], sum: '11' },

  cents: { scalar: 'Cents', on: everywhere('int'), values: [['5', '$0.05'], ['200', '$2.00'], ['1000', '$10.00']] },
  shout: { scalar: 'Shout', on: everywhere('varchar(9)'), values: [["'a'", 'A'], ["'b'", 'B']] },
  level: { scalar: 'Level', on: everywhere('int'), values: [['0', 'LOW'], ['10', 'HIGH']] },
  state: { scalar: 'State', on: everywhere('varchar(9)'), values: [["'in draft'", 'DRAFT'], ["'live'", 'LIVE']] },
  size: { scalar: 'Size', on: { postgres: 'size', mysql: "enum('SMALL','MEDIUM','LARGE')" }, values: ['SMALL', 'MEDIUM', 'LARGE'] },
  size_as_text: { scalar: 'String', on: { postgres: 'size', mysql: "enum('SMALL','MEDIUM','LARGE')" }, values: ['SMALL', 'MEDIUM', 'LARGE'] },

  price: { scalar: 'Decimal', on: { postgres: 'price' }, values: [['2', '2.000'], ['10.5', '10.500']], sum: '12.500' },
  code: { scalar: 'String', on: { postgres: 'code' }, values: ['a', 'abc'] },
  citext: { scalar: 'String', on: { postgres: 'citext' }, values: ['a', 'B', 'c'] },
  inet: { scalar: 'String', on: { postgres: 'inet' }, values: ['9.0.0.1', '10.0.0.0/8', '10.0.0.2', '2001:db8::1'] },
  inet6: { scalar: 'String', on: { mariadb: 'inet6' }, values: ['::9', '::10', '2001:db8::1'] },
  range: { scalar: 'String', on: { postgres: 'int4range' }, values: ['[9,20)', '[10,11)'] },
  money: { scalar: 'String', on: { postgres: 'money' }, values: ['-$3.00', '$9.50', '$100.00', '$1,200.00'] },
  money_as_decimal: { scalar: 'Decimal', on: { postgres: 'money' }, values: ['-3.00', '9.50', '1200.00'], sum: '1206.50' },
  interval: { scalar: 'String', on: { postgres: 'interval' }, values: ['02:00:00', '1 day', '3 days', '10 days'] },
  bit: { scalar: 'Boolean', on: { postgres: 'bit(1)', mysql: 'bit(1)' }, values: [["b'0'", false], ["b'1'", true]] },
  bits: { scalar: 'Int', on: { postgres: 'bit(8)', mysql: 'bit(8)' }, values: [["b'00000010'", 2], ["b'00100010'", 34], ["b'11111111'", 255]], sum: '291' },

  unsigned: { scalar: 'BigInt', on: { mysql: 'bigint unsigned' }, values: ['0', '9223372036854775808', '18446744073709551615'], sum: '27670116110564327423' },
  zerofill: { scalar: 'Int', on: { mysql: 'int(5) zerofill' }, values: same(0, 42, 123456), sum: '123498' },
  zerofill_id: { scalar: 'ID', on: { mysql: 'int(5) zerofill' }, values: ['7', '42'] },
  zerofill_decimal: { scalar: 'Decimal', on: { mysql: 'decimal(6,2) zerofill' }, values: ['0.50', '12.00'], sum: '12.50' },
  year: { scalar: 'Int', on: { mysql: 'year' }, values: same(1901, 2024, 2155), sum: '6080' },
  set: { scalar: 'String', on: { mysql: "set('a','b','c')" }, values: ['', 'a', 'a,b', 'c'] },
  latin1: { scalar: 'String', on: { mysql: 'varchar(9) character set latin1' }, values: ['a', 'B', 'é', 'z€'] },
  utf8mb3: { scalar: 'String', on: { mysql: 'varchar(9) character set utf8mb3' }, values: ['a', 'B', 'é', '語'] },
  caseless: { scalar: 'String', on: { sqlite: 'text collate nocase', mysql: 'varchar(9) collate utf8mb4_unicode_ci' }, values: ['a', 'B', 'c', 'D'] },

  untyped_int: { scalar: 'Int', on: { sqlite: '' }, values: same(-1, 2, 10), sum: '11' },
  untyped_float: { scalar: 'Float', on: { sqlite: '' }, values: same(-1, 2.5, 10), sum: 11.5 },
  untyped_text: { scalar: 'String', on: { sqlite: '' }, values: ['10', 'B', 'a'] },
  untyped_id: { scalar: 'ID', on: { sqlite: '' }, values: [['2', '2'], ['10', '10'], 'a'] },
  decimal_in_text: { scalar: 'Decimal', on: { sqlite: 'text' }, values: ['-1.5', '2.25', '10.25'] },
  mixed_dates: { scalar: 'DateTime', on: { sqlite: 'text' }, values: [["'2024-03-01T09:00:00+02:00'", '2024-03-01T07:00:00Z'], '2024-03-01T08:00:00Z', ["'2024-03-01 08:00:00.5'", '2024-03-01T08:00:00.500Z'], ["'2024-03-02'", '2024-03-02T00:00:00Z']] },
  unix_dates: { scalar: 'DateTime', on: { sqlite: 'integer' }, values: [['999999999', '2001-09-09T01:46:39Z'], ['1709280900', '2024-03-01T08:15:00Z']] },

  path_text: { ...atPath, scalar: 'String', values: inside(['""', ''], ['"10"', '10'], ['"2"', '2'], ['"null"', 'null'], ['"é"', 'é']) },
  path_int: { ...atPath, scalar: 'Int', values: inside(['-1', -1], ['2', 2], ['10', 10]), sum: '11' },
  path_bigint: { ...atPath, scalar: 'BigInt', values: inside(['2', '2'], ['9007199254740992', '9007199254740992'], ['9007199254740993', '9007199254740993']) },
  path_float: { ...atPath, scalar: 'Float', values: inside(['-1.5', -1.5], ['2', 2], ['1e3', 1000]), sum: 1000.5 },
  path_decimal: { ...atPath, scalar: 'Decimal', values: inside(['0.1', '0.1'], ['"2.25"', '2.25'], ['10.5', '10.5']) },
  path_flag: { ...atPath, scalar: 'Boolean', values: inside(['false', false], ['true', true]) },
  path_date: { ...atPath, scalar: 'Date', values: inside(['"2024-02-29"', '2024-02-29'], ['"2024-03-01"', '2024-03-01']) },
  path_time: { ...atPath, scalar: 'Time', values: inside(['"08:15:00"', '08:15:00'], ['"08:15:00.25"', '08:15:00.250']) },
  path_instant: { ...atPath, scalar: 'DateTime', values: inside(['"2024-03-01T09:00:00+02:00"', '2024-03-01T07:00:00Z'], ['"2024-03-01T08:00:00.000001Z"', '2024-03-01T08:00:00.000001Z']) },
  path_enum: { ...atPath, scalar: 'State', values: inside(['"in draft"', 'DRAFT'], ['"live"', 'LIVE']) },

  computed_int: { scalar: 'Int', on: everywhere('int'), config: computed((v) => sql`${v} * -2`), values: [['5', -10], ['1', -2], ['-3', 6]], sum: '-6' },
  computed_bound: { scalar: 'Int', on: everywhere('int'), config: computed((v) => sql`${v} + ${7}`), values: [['1', 8], ['3', 10]], sum: '18' },
  computed_float: { scalar: 'Float', on: everywhere('int'), config: computed((v) => sql`${v} / 4.0`), values: [['1', 0.25], ['40', 10]], sum: 10.25 },
  computed_flag: { scalar: 'Boolean', on: everywhere('int'), config: computed((v) => sql`${v} > 2 or ${v} < 0`), values: [['1', false], ['3', true]] },
  computed_text: { scalar: 'String', on: everywhere('varchar(9)'), config: computed((v) => sql`upper(${v})`), values: [["'a'", 'A'], ["'b'", 'B']] },
  computed_date: { scalar: 'Date', on: everywhere('date'), config: computed((v) => sql`coalesce(${v}, ${v})`), values: ['2024-02-29', '2024-03-01'] },
}

function computed(expression) {
  return { computed: { v: (row) => expression(row.ref('stored')) } }
}
