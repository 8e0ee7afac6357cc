// Ways round a policy that do not name the guarded type or field.
import { graphql } from 'graphql'
import { belongsTo, belongsToMany, morphTo } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { fixture, ids } from './support/fixture.js'
import { engines } from './support/scratch.js'

const plain = (count) => ({ columns: { id: 'int' }, rows: Array.from({ length: count }, (_, i) => ({ id: i + 1 })) })

describe.each(engines)('a junction that another type guards, on %s', (engine) => {
  const tables = {
    posts: plain(1),
    tags: plain(3),
    post_tag: {
      columns: { post_id: 'int references posts', tag_id: 'int references tags', secret: 'int', gone: 'datetime null' },
      key: ['post_id', 'tag_id'],
      rows: [
        { post_id: 1, tag_id: 1, secret: 0, gone: null },
        { post_id: 1, tag_id: 2, secret: 1, gone: null },
        { post_id: 1, tag_id: 3, secret: 0, gone: '2020-01-01 00:00:00' },
      ],
    },
  }
  const guards = { softDelete: 'gone', scopes: { open: { secret: { eq: 0 } } }, policy: () => ({ scopes: ['open'] }) }
  const typeDefs = `type Query { posts: [Post!]! }  type Post { id: ID!  tags: [Tag!]! }
    type Tag { id: ID!  posts: [Post!]! }  type Link { secret: Int }`
  const mapped = fixture(engine, {
    tables,
    typeDefs: `${typeDefs}  type PostTag { secret: Int }`,
    types: { PostTag: guards, Post: { relations: { tags: belongsToMany('Tag', { pivot: 'Link' }) } } },
  })
  const pivoted = fixture(engine, {
    tables,
    typeDefs,
    types: {
      Post: { relations: { tags: belongsToMany('Tag') } },
      Tag: { relations: { posts: belongsToMany('Post', { pivot: 'Link' }) } },
      Link: guards,
    },
  })

  test('a pivot keeps the guards of the type that maps its table', async () => {
    expect(await mapped.data('{ posts { tags { id } } }')).toEqual({ posts: [{ tags: ids(1) }] })
  })

  test("a relation without a pivot keeps those of another relation's pivot", async () => {
    expect(await pivoted.data('{ posts { tags { id } } }')).toEqual({ posts: [{ tags: ids(1) }] })
  })
})

describe.each(engines)('indirect uses on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      users: plain(2),
      cats: {
        columns: { id: 'int', parent_id: 'int null' },
        rows: [
          { id: 1, parent_id: null },
          { id: 2, parent_id: 1 },
        ],
      },
      notes: {
        columns: { id: 'int', about_type: 'varchar(20)', about_id: 'int', options: 'json null' },
        rows: [
          { id: 1, about_type: 'User', about_id: 1 },
          { id: 2, about_type: 'Cat', about_id: 2 },
        ],
      },
    },
    typeDefs: `type Query { users: [User!]!  cats: [Cat!]!  other: User }
      type User { id: ID! }  type Cat @tree { id: ID! }  union About = User | Cat
      type Note { id: ID!  aboutType: String  aboutId: ID  about: About  fanId: Int  theme: String  fan: User }`,
    types: {
      User: { policy: ({ user }) => ({ id: { eq: user } }) },
      Cat: { fieldPolicy: { children: () => false, parent: () => false } },
      Note: {
        mutations: true,
        columns: { fanId: 'options->fan', theme: 'options->theme' },
        relations: { about: morphTo(), fan: belongsTo('User', { foreignKey: 'options->fan' }) },
        // It needs a connection of its own.
        policy: async () => ({
          id: { in: (await app.gateway.db.selectFrom('notes').select('id').execute()).map(({ id }) => id) },
        }),
      },
    },
    resolvers: { Query: { other: (_, __, ___, info) => app.gateway.load(info, {}, { user: 2 }) } },
    pool: { size: 1 },
  })
  const update = (id, input) => `mutation { updateNote(id: ${id}, input: { ${input} }) { id } }`

  test.each([
    'cats { subtree(fields: [ID]) }',
    'cats(where: { isLeaf: true }) { id }',
    'cats(where: { isRoot: true }) { id }',
  ])('%s needs the relation that it shows', async (field) => {
    expect(await app.error(`{ ${field} }`)).toMatchObject({ code: 'FORBIDDEN' })
  })

  test('the context that gateway.load is given holds for that call alone', async () => {
    const query = '{ other { id } users { id } }'
    const data = { other: { id: '2' }, users: ids(1) }
    expect(await graphql({ schema: app.gateway.schema, source: query, contextValue: { user: 1 } })).toEqual({ data })
    expect(await app.data(query, {}, { user: 1 })).toEqual(data)
  })

  test.each([
    [1, 'aboutId: 2'],
    [2, 'aboutType: "User"'],
    [1, 'fanId: 2'],
  ])('note %i is not linked to a hidden row by %s', async (id, input) => {
    expect(await app.error(update(id, input), {}, { user: 1 })).toMatchObject({ code: 'NOT_FOUND' })
  })

  test('a part of a key may name a visible row, or none, and other fields are free', async () => {
    for (const [user, input] of [
      [1, 'aboutId: 1'],
      [1, 'fanId: 1'],
      [2, 'theme: "dark"'],
      [2, 'fanId: null'],
    ])
      expect(await app.data(update(1, input), {}, { user })).toEqual({ updateNote: { id: '1' } })
    expect(await app.data(update(2, 'aboutId: 1'), {}, { user: 2 })).toEqual({ updateNote: { id: '2' } })
  })
})

describe.each(engines)('a policy that gives a faulty filter, on %s', (engine) => {
  const app = fixture(engine, {
    tables: { users: plain(2) },
    typeDefs: 'type Query { users: [User!] }  type User { id: ID! }',
    types: { User: { policy: ({ filter }) => filter } },
  })

  test.each([
    [{ owner_secret: { eq: 1 } }, 'owner_secret'],
    [{ id: { gt: 'secret' } }, 'secret'],
    [{ not: 'secret' }, 'User.policy.not'],
  ])('%j fails the field, and names its cause to the log alone', async (filter, cause) => {
    const { data, errors } = await app.gateway.execute({ query: '{ users { id } }', context: { filter } })
    expect(data).toEqual({ users: null })
    expect(errors).toMatchObject([
      {
        message: 'The policy of User gave a filter that cannot be used.',
        extensions: { code: 'INTERNAL_SERVER_ERROR' },
      },
    ])
    expect(errors[0].originalError.originalError.message).toContain(cause)
  })
})
