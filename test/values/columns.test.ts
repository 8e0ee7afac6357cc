import { belongsTo, hasMany } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { cases, POSTGRES_TYPES, resolvers, typeDefs } from './cases.js'

/** Each case has a table of its values, stored in descending order below a row with null, and one keyed by them. */
function casesOn(engine) {
  return Object.entries(cases)
    .map(([name, { on, ...rest }]) => [name, on[engine] ?? on[familyOf(engine)], rest])
    .filter(([, column]) => column !== undefined)
    .map(([name, column, { values, isKey = true, ...rest }]) => {
      const pairs = values.map((value) => (typeof value === 'string' ? [`'${value}'`, value] : value))
      const rows = pairs.map(([stored, v], i) => ({ id: String(pairs.length + 1 - i), stored, v }))
      const hasKeys = isKey && !rest.config
      const statements = [
        `create table v_${name} (id int primary key, parent_id int, \`stored\` ${column})`,
        `insert into v_${name} values (1, null, null), ${rows.map(({ id, stored }) => `(${id}, 1, ${stored})`)}`,
        ...(hasKeys
          ? [
              `create table k_${name} (v ${column} not null primary key, owner int)`,
              `insert into k_${name} values ${rows.map(({ stored }) => `(${stored}, 1)`)}`,
            ]
          : []),
      ]
      return {
        name,
        rows,
        hasKeys,
        sql: statements.join(';').replaceAll('`', familyOf(engine) === 'mysql' ? '`' : '"'),
        ...rest,
      }
    })
}

function typesOf({ name, config, hasKeys }) {
  const keys = { foreignKey: 'stored', ownerKey: 'v' }
  const relations = {
    joined: belongsTo(`K_${name}`, keys),
    batched: belongsTo(`K_${name}`, { ...keys, strategy: 'batch' }),
    keyed: hasMany(`K_${name}`, { foreignKey: 'owner' }),
  }
  return [`V_${name}`, { ...(config ?? { columns: { v: 'stored' } }), ...(hasKeys && { relations }) }]
}

function sdlOf({ name, scalar, hasKeys }) {
  const key = `K_${name}`
  if (!hasKeys) return `type V_${name} @tree { id: ID!  v: ${scalar} }`
  return `type V_${name} @tree { id: ID!  v: ${scalar}  joined: ${key}  batched: ${key}  keyed: [${key}!]! }
          type ${key} { v: ${scalar}! }`
}

describe.each(engines)('columns on %s', (engine) => {
  const all = casesOn(engine)
  const app = fixture(engine, {
    sql: [...(engine === 'postgres' ? [POSTGRES_TYPES] : []), ...all.map(({ sql }) => sql)].join(';'),
    typeDefs: [typeDefs, `type Query { ${all.map(({ name }) => `${name}: [V_${name}!]!`)} }`, ...all.map(sdlOf)],
    types: Object.fromEntries(all.map(typesOf)),
    resolvers,
  })

  describe.each(all.map((one) => [one.name, one]))('%s', (name, { scalar, rows, sum, hasKeys }) => {
    const values = rows.map(({ v }) => ({ v }))
    const none = { v: null }
    const isEnum = ['Size', 'Level', 'State'].includes(scalar)

    test('is served, sorted and grouped alike at every depth', async () => {
      const data = await app.data(`{
        up: ${name}(orderBy: [{ v: ASC }]) { v }
        down: ${name}(orderBy: [{ v: DESC_NULLS_FIRST }], limit: 9) { v }
        groups: ${name}Groups(by: [V]) { key { v } }
        nested: ${name}(limit: 1) {
          children(orderBy: [{ v: ASC }], limit: 9) { v }
          descendants(order: DEPTH_FIRST, orderBy: [{ v: ASC }]) { v }
          subtree(fields: [V], maxDepth: 1, orderBy: [{ v: ASC }])
        }
      }`)
      expect(data).toEqual({
        up: [...values, none],
        down: [none, ...values.toReversed()],
        groups: [...values, none].map((key) => ({ key })),
        nested: [{ children: values, descendants: values, subtree: { ...none, children: values } }],
      })
    })

    test('is filtered by the values that it serves', async () => {
      const operators = ['eq', 'neq', 'gt', 'lte', 'in', 'notIn']
      const operand = (operator) => (/in$/i.test(operator) ? '[$v]' : '$v')
      const fields = operators.map((op) => `${op}: ${name}(where: { v: { ${op}: ${operand(op)} } }) { id }`)
      for (const [place, { v }] of rows.entries()) {
        const those = (holds) => ids(...rows.filter((_row, i) => holds(i)).map(({ id }) => id)).reverse()
        const [eq, neq] = [those((i) => i === place), [...ids(1), ...those((i) => i !== place)]]
        const expected = { eq, neq, in: eq, notIn: neq, gt: those((i) => i > place), lte: those((i) => i <= place) }
        expect(await app.data(`query ($v: ${scalar}!) { ${fields} }`, { v }), String(v)).toEqual(expected)
      }
    })

    test('is paged by cursor', async () => {
      const page = (args) => `${name}Connection(orderBy: [{ v: ASC }], ${args}) { nodes { v } edges { cursor } }`
      const sorted = [...values, none]
      for (const [i, { cursor }] of (await app.data(`{ all: ${page('')} }`)).all.edges.entries()) {
        const query = `query ($c: String) { after: ${page('first: 9, after: $c')} before: ${page('last: 9, before: $c')} }`
        const { after, before } = await app.data(query, { c: cursor })
        expect([before.nodes, after.nodes]).toEqual([sorted.slice(0, i), sorted.slice(i + 1)])
      }
    })

    test.skipIf(isEnum || scalar === 'Boolean' || scalar === 'Bytes')('is aggregated', async () => {
      const sums = sum === undefined ? '' : 'sum { v } avg { v }'
      const { all } = await app.data(`{ all: ${name}Aggregate { min { v } max { v } ${sums} } }`)
      expect([all.min, all.max]).toEqual([values[0], values.at(-1)])
      expect(all.sum?.v).toBe(sum)
      if (sums) expect((all.avg.v * rows.length) / Number(sum)).toBeCloseTo(1, 9)
    })

    test.runIf(hasKeys)('is a key', async () => {
      const data = await app.data(`{
        rows: ${name}(orderBy: [{ v: ASC }]) { joined { v } batched { v } }
        owner: ${name}(limit: 1) { keyed(offset: 1, limit: 9, orderBy: [{ v: ASC }]) { v } }
      }`)
      expect(data).toEqual({
        rows: [...values, null].map((row) => ({ joined: row, batched: row })),
        owner: [{ keyed: values.slice(1) }],
      })
    })

    test('never fails in the database on an operand that does not fit', async () => {
      for (const v of MISFITS[scalar] ?? []) {
        const query = `query ($v: ${scalar}!) {
          eq: ${name}Count(where: { v: { eq: $v } })  in: ${name}Count(where: { v: { in: [$v] } })
          either: ${name}Count(where: { or: [{ v: { gt: $v } }, { v: { lt: $v } }] })
        }`
        const { data, errors } = await app.ask(query, { v })
        if (errors) expect(errors[0].extensions?.code, `${v}: ${errors[0].message}`).toBe('BAD_USER_INPUT')
        else expect(data, String(v)).toEqual({ eq: 0, in: 0, either: rows.length })
      }
    })
  })
})

const MISFITS = {
  ID: ['7abc', '2.5', 'not a uuid', '99999999999999999999999', '😀'],
  String: ['1abc', 'abcdef', '😁', 'a\0b', '1'],
  Int: [2147483647, -2147483648, 24, 290],
  BigInt: ['9223372036854775809', '-9223372036854775809', `1${'0'.repeat(80)}`, '-1'],
  Float: [1e308, -1e308, 5e-324],
  Decimal: ['0.100000001', `1${'0'.repeat(80)}`, '-0.001'],
  Date: ['0001-01-01'],
  DateTime: ['0001-01-01T00:00:00Z', '9999-12-31T23:59:59.999999Z', '2024-03-01T00:00:00.000001Z'],
  Time: ['08:15:00.000002'],
}

describe.runIf(engines.includes('postgres'))('types that only PostgreSQL can parse', () => {
  const app = fixture('postgres', {
    sql: "create table hosts (id int primary key, address inet, fee money); insert into hosts values (1, '10.0.0.2', 9.5)",
    typeDefs: 'type Query { hosts: [Host!]! }  type Host { id: ID!  address: String  fee: String }',
  })

  test.each([
    ['address', '10.0.0.2', '10.0.0.300'],
    ['fee', '9.50', 'nine'],
  ])('a malformed operand for %s is BAD_USER_INPUT', async (field, stored, malformed) => {
    for (const operator of ['eq', 'gte', 'in']) {
      const hosts = (operand) => `{ hosts(where: { ${field}: { ${operator}: "${operand}" } }) { id } }`
      expect((await app.data(hosts(stored))).hosts).toEqual(ids(1))
      expect((await app.error(hosts(malformed))).code).toBe('BAD_USER_INPUT')
    }
  })
})
