// Names that resemble what they are not.
import { createGateway } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

describe.each(engines)('lookalikes on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      users: {
        columns: { id: 'int', name: 'varchar(9)' },
        rows: [
          { id: 1, name: 'a' },
          { id: 2, name: 'b' },
        ],
      },
      followers: {
        columns: { user_id: 'int references users', follower_id: 'int references users' },
        key: ['user_id', 'follower_id'],
        rows: [{ user_id: 1, follower_id: 2 }],
      },
      items: {
        columns: { code: 'varchar(9)', id: 'int', name: 'varchar(9)' },
        key: ['code'],
        rows: [
          { code: '1', id: 2, name: 'two' },
          { code: '2', id: 1, name: 'one' },
        ],
      },
      notes: { columns: { id: 'int', subject_type: 'varchar(9)', subject_id: 'int' } },
    },
    typeDefs: `type Query { users: [User!]!  usersCount(name: String): Int!  byId: Item  byCode: Item }
      type User { id: ID!  name: String  followers: [User!]! }  type Item { id: ID  code: ID  name: String }`,
    resolvers: { Query: { byId: () => ({ id: 1 }), byCode: () => ({ code: '1' }) } },
  })
  const start = (typeDefs, types?) =>
    createGateway({ database: app.database.url, typeDefs: `type User { id: ID! } ${typeDefs}`, types })

  test('a junction that is named after the field is followed by its column', async () => {
    expect(await app.data('{ users { followers { id } } }')).toEqual({
      users: [{ followers: ids(2) }, { followers: [] }],
    })
  })

  test('a column called id is not taken for the key', async () => {
    expect(await app.data('{ byCode { name } }')).toEqual({ byCode: { name: 'two' } })
    expect((await app.error('{ byId { name } }')).message).toMatch(/neither name nor a key/)
  })

  test('an argument of a restated sibling filters, or is refused', async () => {
    expect(await app.data('{ one: usersCount(name: "a") all: usersCount }')).toEqual({ one: 1, all: 2 })
    await expect(start('type Query { users: [User!]!  usersCount(bogus: Int): Int! }')).rejects.toThrow(
      /"bogus" names no field/,
    )
  })

  test('a table is not found under another schema than its own', async () => {
    await expect(start('type Query { users: [User!]! }', { User: { table: 'archive.users' } })).rejects.toThrow(
      /no table "archive.users"/,
    )
  })

  test('half of a polymorphic key is not taken for a foreign key', async () => {
    await expect(start('type Query { notes: [Note!]! }  type Note { subject: User }')).rejects.toThrow(/morphTo/)
  })
})
