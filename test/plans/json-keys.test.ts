import { belongsTo, belongsToJson, hasMany, hasManyJson } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { within } from './work.js'

const SIZE = 5_000
const keys = Array.from({ length: SIZE }, (_, i) => i + 1)
// Row n names the role n and, in arrays, n + 1 too. The second key is stored as text.
const rows = keys.map((id) => ({
  id,
  options: { role_id: id, role_ids: [id, `${id + 1}`], roles: [{ role_id: id }, { role_id: `${id + 1}` }] },
  native: `{${id},${id + 1}}`,
}))
const INDEXES = {
  postgres: `create index on indexed_users using gin (options); create index on indexed_users using gin (native);
             create index on indexed_users ((options->>'role_id')); analyze`,
  sqlite: `create index by_role on indexed_users (options->>'$.role_id'); analyze`,
  mysql: 'analyze table users, indexed_users, roles',
}

describe.each(engines)('the work for keys inside JSON on %s', (engine) => {
  const paths = {
    scalar: 'options->role_id',
    array: 'options->role_ids',
    objects: 'options->roles[]->role_id',
    ...(engine === 'postgres' && { native: 'native' }),
  }
  const kinds = Object.keys(paths)
  const relations = (prefix, type, scalar, array) =>
    Object.fromEntries(
      kinds.map((kind) => [
        `${prefix}_${kind}`,
        (kind === 'scalar' ? scalar : array)(type, { foreignKey: paths[kind] }),
      ]),
    )
  const fields = (prefix, type) => kinds.map((kind) => `${prefix}_${kind}: [${type}!]!`).join(' ')
  const users = {
    columns: { id: 'int', options: 'json', native: { postgres: 'int[]', sqlite: 'text', mysql: 'text' } },
    rows,
  }
  const app = fixture(engine, {
    tables: { roles: { columns: { id: 'int' }, rows: keys.map((id) => ({ id })) }, users, indexed_users: users },
    sql: INDEXES[familyOf(engine)],
    typeDefs: `
      type Query { users: [User!]!  roles: [Role!]! }
      type User { id: ID!  ${fields('to', 'Role').replace('[Role!]!', 'Role')} }
      type IndexedUser { id: ID! }
      type Role { id: ID!  ${fields('from', 'User')}  ${fields('indexed', 'IndexedUser')} }`,
    types: {
      User: { relations: relations('to', 'Role', belongsTo, belongsToJson) },
      Role: {
        relations: {
          ...relations('from', 'User', hasMany, hasManyJson),
          ...relations('indexed', 'IndexedUser', hasMany, hasManyJson),
        },
      },
    },
  })
  const holders = (kind) => (kind === 'scalar' ? ids(10) : ids(9, 10))

  test.each(kinds)("forward, %s: each key is looked up in the target's index", async (kind) => {
    const { users } = await within(app, 500, `{ users(limit: 10) { found: to_${kind} { id } } }`)
    expect(users[9].found).toEqual(kind === 'scalar' ? { id: '10' } : ids(10, 11))
  })

  test.each(kinds)('reverse, %s: without an index 200 parents share one pass over the table', async (kind) => {
    const { roles } = await within(app, 15 * SIZE, `{ roles(limit: 200) { found: from_${kind} { id } } }`)
    expect(roles[9].found).toEqual(holders(kind))
  })

  test.each(kinds)('reverse, %s: so do their counts and a filter', async (kind) => {
    const query = `{ roles(where: { id: { lte: 200 }, from_${kind}: { some: { id: { gt: 9 } } } }) { n: from_${kind}Count } }`
    const { roles } = await within(app, 30 * SIZE, query)
    expect(roles).toEqual(Array(191).fill({ n: holders(kind).length }))
  })

  const indexable = { postgres: kinds, sqlite: ['scalar'], mysql: [] }[familyOf(engine)]
  for (const kind of indexable) {
    test(`reverse, ${kind}: an index is used`, async () => {
      const { roles } = await within(app, 500, `{ roles(limit: 10) { found: indexed_${kind} { id } } }`)
      expect(roles[9].found).toEqual(holders(kind))
    })
  }
})
