import { graphql } from 'graphql'
import { hasMany, useJoinery } from 'graphql-joinery'
import { createSchema, createYoga } from 'graphql-yoga'
import { describe, expect, onTestFinished, test } from 'vitest'
import { fixture, ids } from './support/fixture.js'
import { engines } from './support/scratch.js'

class Draft {
  id = 1
  get title() {
    return 'from a getter'
  }
}

describe.each(engines)("the application's own resolvers on %s", (engine) => {
  const app = fixture(engine, {
    tables: {
      users: {
        columns: { id: 'int', name: 'varchar(20)', tenant: 'varchar(20)' },
        rows: [
          { id: 1, name: 'ada', tenant: 'a' },
          { id: 2, name: 'bob', tenant: 'b' },
        ],
      },
      posts: {
        columns: { id: 'int', user_id: 'int references users', title: 'varchar(20)', body: 'text' },
        rows: [
          { id: 1, user_id: 1, title: 'one', body: 'first body' },
          { id: 2, user_id: 1, title: 'two', body: 'second body' },
          { id: 3, user_id: 2, title: 'three', body: 'third body' },
        ],
      },
    },
    typeDefs: `
      type Query { users: [User!]!  posts: [Post!]!  picked: [Post]!  draft: Post  unsaved: Post  keyless: Post  anyUsers: [User]!  newest: Post  found: [Found!]! }
      type User { id: ID!  name: String  posts: [Post!]!  batched: [Post!]! }
      type Post { id: ID  title: String  user: User  excerpt: String  shout: String  next: Post }
      union Found = User | Post
      type Subscription { ticks: Int }`,
    types: {
      User: {
        policy: (context) => context.tenant === undefined || { tenant: { eq: context.tenant } },
        relations: { batched: hasMany('Post', { strategy: 'batch' }) },
      },
    },
    resolvers: {
      Subscription: { ticks: { subscribe: () => [1].values() } },
      Query: {
        picked: () => [{ id: 3 }, { id: '1' }, { id: 99 }, { id: '1abc' }],
        draft: () => new Draft(),
        unsaved: () => ({ title: 'unsaved', user: { id: 2 } }),
        keyless: () => ({}),
        anyUsers: () => [{ id: 1 }, { id: 2 }],
        newest: (_root, _args, context, info) => context.joinery.load(info, { orderBy: [{ id: 'DESC' }] }),
        found: () => [
          { __typename: 'User', id: 1 },
          { __typename: 'Post', id: 1 },
        ],
      },
      Post: {
        excerpt: { needs: ['body'], resolve: (post) => post.body.slice(0, 5) },
        shout: (post) => post.title.toUpperCase(),
        next: (post) => ({ ...post, id: Number(post.id) + 1, title: undefined }),
      },
    },
  })

  test('needs and the default needs come with the parent, in one statement', async () => {
    expect(await app.ask('{ posts(limit: 1) { excerpt shout } }')).toMatchObject({
      data: { posts: [{ excerpt: 'first', shout: 'ONE' }] },
      statements: 1,
    })
  })

  test('bare keys are completed in batches, and one that names no row gives nulls', async () => {
    const nothing = { title: null, excerpt: null, user: null }
    expect(await app.ask('{ picked { title excerpt user { name } } }')).toMatchObject({
      data: {
        picked: [
          { title: 'three', excerpt: 'third', user: { name: 'bob' } },
          { title: 'one', excerpt: 'first', user: { name: 'ada' } },
          nothing,
          nothing,
        ],
      },
      statements: 2,
    })
  })

  test('a key that no row can have has no relations', async () => {
    const { picked } = await app.data('{ picked { user { id } } }')
    expect(picked).toEqual([{ user: { id: '2' } }, { user: { id: '1' } }, { user: null }, { user: null }])
  })

  test("an object's own values win, getters and unsaved objects included", async () => {
    expect(await app.data('{ draft { title user { name } } unsaved { title shout user { name } } }')).toEqual({
      draft: { title: 'from a getter', user: { name: 'ada' } },
      unsaved: { title: 'unsaved', shout: 'UNSAVED', user: { name: 'bob' } },
    })
  })

  test('an object without its key is an error that says so', async () => {
    expect((await app.error('{ keyless { title } }')).message).toMatch(/neither title nor a key/)
  })

  test('a copy of a row with another key does not keep the relations of the first', async () => {
    const query = '{ posts(where: { id: { eq: 2 } }) { ...P next { ...P } } } fragment P on Post { title user { id } }'
    expect((await app.data(query)).posts).toEqual([
      { title: 'two', user: { id: '1' }, next: { title: 'three', user: { id: '2' } } },
    ])
  })

  test('a policy hides the columns and relations of a key that a resolver returns', async () => {
    expect((await app.data('{ anyUsers { name posts { id } postsCount } }', {}, { tenant: 'a' })).anyUsers).toEqual([
      { name: 'ada', posts: ids(1, 2), postsCount: 2 },
      { name: null, posts: [], postsCount: 0 },
    ])
  })

  test('members of a union are completed each from its own table', async () => {
    expect((await app.data('{ found { ... on User { name } ... on Post { title } } }')).found).toEqual([
      { name: 'ada' },
      { title: 'one' },
    ])
  })

  test('explain says why a path fell back', async () => {
    const { explained } = await app.ask('{ users { batched { id } } }')
    expect(explained.map(({ reason }) => reason)).toEqual([undefined, "User.batched has the strategy 'batch'."])
  })

  test('load works under a server that gives no context', async () => {
    const result = await graphql({ schema: app.gateway.schema, source: '{ newest { id user { name } } }' })
    expect(result).toEqual({ data: { newest: { id: '3', user: { name: 'bob' } } } })
  })

  test("a field of the application's schema gets the columns below a bare key", async () => {
    const schema = createSchema({
      typeDefs: 'type Query { me: User }  type User { shout: String }',
      resolvers: { Query: { me: () => ({ id: 2 }) }, User: { shout: (user) => `${user.name}!` } },
    })
    const typeDefs = 'type Query { users: [User!]! }  type User { id: ID!  name: String }'
    const yoga = createYoga({ schema, plugins: [useJoinery({ database: app.database.url, typeDefs })] })
    const response = await yoga.fetch('/graphql?query={me{shout}users{shout}}')
    await yoga.dispose()
    expect(await response.json()).toEqual({
      data: { me: { shout: 'bob!' }, users: [{ shout: 'ada!' }, { shout: 'bob!' }] },
    })
  })

  test('a wrapper may read and copy a connection or an aggregate', async () => {
    const fields = app.gateway.schema.getQueryType().getFields()
    for (const field of [fields.postsConnection, fields.postsAggregate]) {
      const { resolve } = field
      field.resolve = async (...args) => ({ ...(await resolve(...args)) })
      onTestFinished(() => {
        field.resolve = resolve
      })
    }
    expect(
      await app.data(
        '{ postsConnection(first: 1) { totalCount nodes { id } } postsAggregate { count max { title } } }',
      ),
    ).toEqual({
      postsConnection: { totalCount: 3, nodes: ids(1) },
      postsAggregate: { count: 3, max: { title: 'two' } },
    })
  })

  test('execute() refuses a subscription', async () => {
    expect((await app.error('subscription { ticks }')).message).toContain('answers once')
  })
})
