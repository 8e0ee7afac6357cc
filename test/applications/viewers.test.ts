// Fields and lists that depend on the viewer or on arguments.
import { execute, parse } from 'graphql'
import { hasMany, orderByRaw, sql, whereRaw } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { seededDice, seeds } from '../oracle/dice.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { literal } from '../support/tables.js'
import { ADA, ask, BO, blog, codeOf, own, tables, typeDefs, types } from './blog.js'

const hits = (row, text) => sql`length(${row.ref('title')}) - length(replace(lower(${row.ref('title')}), ${text}, ''))`
const config = {
  ...blog,
  typeDefs: [
    typeDefs,
    `extend type Query { me: User  user(email: String!): User  others: [Article!]!  search(title: String!): [Article!]! }
    extend type User { hasDrafts: Boolean!  parent: String  needed: String }
    extend type Article {
      commented: Boolean!  weight: Int!  excerpt(length: Int = 2): String!  without(text: String!): String!
      myComments(newest: Boolean): [Comment!]!
    }`,
  ],
  types: {
    ...types,
    User: {
      ...types.User,
      computed: { hasDrafts: (row) => row.matches({ articles: { some: { status: { eq: 'draft' } } } }) },
    },
    Article: {
      ...types.Article,
      policy: (context) => context.isAdmin || types.Article.policy(context),
      showWhen: { views: async (context) => context.isAdmin || own(context) },
      scopes: { short: whereRaw((row) => sql`length(${row.ref('title')}) < ${5}`) },
      computed: {
        commented: (row, { context }) => row.matches({ comments: { some: own(context) } }),
        weight: (row, { context }) => (context.isAdmin ? sql`-1` : sql`${row.ref('id')} * ${context.userId ?? 0}`),
        excerpt: (row, { args }) => sql`substr(${row.ref('title')}, 1, ${args.length})`,
        without: (row, { args }) => sql`replace(${row.ref('title')}, ${args.text}, '')`,
      },
      relations: {
        ...types.Article.relations,
        myComments: hasMany('Comment', {
          where: ({ context }) => context.isAdmin || own(context),
          orderBy: ({ args }) => [{ id: args.newest ? 'DESC' : 'ASC' }],
        }),
      },
    },
  },
  queries: {
    me: ({ context }) => ({ where: { id: { eq: context.userId } } }),
    others: async ({ context }) => ({
      where: { not: whereRaw((row) => sql`${row.ref('author_id')} = ${context.userId}`) },
      orderBy: [{ views: 'DESC' }],
    }),
    search: ({ args }) => ({
      where: whereRaw((row) => sql`${hits(row, args.title)} > 0`),
      orderBy: [orderByRaw((row) => hits(row, args.title), 'DESC')],
    }),
  },
  resolvers: {
    User: { parent: ({ email }) => email, needed: { needs: ['email'], resolve: ({ email }) => email } },
  },
}

const QUERY = `query ($length: Int, $title: String!, $newest: Boolean, $least: Int) {
  me { id email }
  others { id }
  search(title: $title) { id }
  popular: articlesCount(where: { views: { gte: $least } })
  articles(orderBy: [{ weight: DESC }]) {
    id views commented weight excerpt(length: $length) myComments(newest: $newest) { id }
  }
}`

/** The answer to QUERY, from the rows. */
function expected({ userId, isAdmin }, { length = 2, title, newest, least }) {
  const isOwn = (row) => row.author_id === Number(userId)
  const visible = tables.articles.rows.filter((row) => isAdmin || row.status === 'live' || isOwn(row))
  const descending = (rows, by) => rows.toSorted((a, b) => by(b) - by(a))
  const keys = (rows) => ids(...rows.map(({ id }) => id))
  const views = (row) => (isAdmin || isOwn(row) ? row.views : null)
  const weight = (row) => (isAdmin ? -1 : row.id * (userId ?? 0))
  const found = (row) => row.title.toLowerCase().split(title).length - 1
  const me = tables.users.rows.find(({ id }) => id === Number(userId))
  return {
    me: me ? { id: String(me.id), email: me.email } : null,
    others: userId
      ? keys(
          descending(
            visible.filter((row) => !isOwn(row)),
            (row) => row.views ?? -1,
          ),
        )
      : [],
    search: keys(descending(visible.filter(found), found)),
    popular: visible.filter((row) => least === undefined || (views(row) ?? -1) >= least).length,
    articles: descending(visible, weight).map((row) => {
      const comments = tables.comments.rows.filter(({ article_id }) => article_id === row.id)
      const mine = comments.filter((comment) => isAdmin || isOwn(comment))
      return {
        id: String(row.id),
        views: views(row),
        commented: comments.some(isOwn),
        weight: weight(row),
        excerpt: row.title.slice(0, length),
        myComments: keys(newest ? mine.reverse() : mine),
      }
    }),
  }
}

describe.each(engines)('on %s', (engine) => {
  const app = fixture(engine, config)
  /** The data of a query that must take one statement. */
  async function read(query, context = ADA) {
    const { data, errors, statements } = await app.ask(query, undefined, context)
    expect({ errors, statements }).toEqual({ errors: undefined, statements: 1 })
    return data
  }

  test.each(seeds)('plans that are kept for one viewer give another the right answer, with seed %i', async (seed) => {
    const { pick, chance, times } = seededDice(seed)
    const document = parse(QUERY)
    const paths = [
      (context, variables) => app.gateway.execute({ query: QUERY, context, variables }),
      (contextValue, variableValues) => execute({ schema: app.gateway.schema, document, contextValue, variableValues }),
    ]
    const one = async () => {
      const context = { userId: pick([1, 2, 3, 9, '2', undefined, null]), isAdmin: chance(0.2) }
      const given = {
        length: pick([1, 3, undefined]),
        title: pick(['e', 'rye', 'o', "'"]),
        newest: chance(0.5),
        least: pick([1, 6, undefined]),
      }
      const variables = JSON.parse(JSON.stringify(given))
      const answer = await paths[Number(chance(0.2))]({ ...context }, variables)
      expect(answer, JSON.stringify([context, variables])).toEqual({ data: expected(context, variables) })
    }
    for (let round = 0; round < 40; round++) await Promise.all(times(1, 4, one))
  })

  test('a computed field takes the arguments of each use, and their defaults in a filter', async () => {
    const query = `{ articles(where: { excerpt: { eq: "Ry" }, commented: { eq: true } }) {
      excerpt  long: excerpt(length: 5)  without(text: "y")  quoted: without(text: "'") } }`
    expect(await read(query, BO)).toEqual({ articles: [{ excerpt: 'Ry', long: 'Rye', without: 'Re', quoted: 'Rye' }] })
    expect(app.gateway.schema.getType('ArticleWhere').getFields()).not.toHaveProperty('without')
  })

  test.each([
    ['a number', () => sql`1`],
    ['a bound number', () => sql`${1}`],
    ['null', () => sql`null`],
    ['a match that lacks an operand', (row) => row.matches(own({}))],
  ])('a sort key that is constant for a request leaves the order to the next: %s', async (_, constant) => {
    const computed = { ...config.types.Article.computed, weight: (row, _request) => constant(row) }
    const gateway = await app.open({
      types: { ...config.types, Article: { ...config.types.Article, computed } },
      queries: { others: () => ({ orderBy: [orderByRaw(constant, 'DESC'), { title: 'ASC' }] }) },
    })
    const query = `query ($after: String) {
      others { id }  articles(orderBy: [{ weight: DESC }, { title: ASC }]) { id }
      page: othersConnection(first: 2, after: $after) { nodes { id } pageInfo { endCursor } } }`
    const first = await ask(gateway, query)
    expect(first).toMatchObject({ data: { others: ids(5, 1, 3, 2), articles: ids(5, 1, 3, 2) } })
    const second = await ask(gateway, query, ADA, { after: first.data.page.pageInfo.endCursor })
    expect(second).toMatchObject({ data: { page: { nodes: ids(3, 2) } } })
  })

  test('a bound number, boolean or null is typed as its literal would be, in a plan that is kept too', async () => {
    const computed = {
      scaled: (row, { args }) => sql`${row.ref('id')} * ${args.by}`,
      rank: (row, { context }) => sql`case when ${row.matches(own(context))} then ${10} else ${9} end`,
      cost: (_row, { context }) => sql`0.10 * ${context.seats}`,
      seats: (_row, { context }) => sql`${context.seats}`,
      isStaff: (_row, { context }) => sql`${context.isStaff}`,
    }
    const gateway = await app.open({
      typeDefs: [
        typeDefs,
        'extend type Article { scaled(by: Float!): Float  rank: Int  cost: Decimal  seats: Int  isStaff: Boolean }',
      ],
      types: { ...types, Article: { ...types.Article, computed } },
      queries: {},
      resolvers: {},
    })
    const query = `query ($by: Float!) {
      articles(orderBy: [{ rank: DESC }], limit: 1) { rank scaled(by: $by) seats isStaff ${engine === 'sqlite' ? '' : 'cost'} } }`
    for (const [by, seats, isStaff, cost] of [
      [2, 3, true, '0.30'],
      [1.5, 7, false, '0.70'],
      [2, null, null, null],
      [2 ** 40, 3, true, '0.30'],
    ]) {
      const article = { rank: 10, scaled: 3 * by, seats, isStaff, ...(engine !== 'sqlite' && { cost }) }
      const { data, errors } = await ask(gateway, query, { ...BO, seats, isStaff }, { by })
      // MySQL may give the product of a parameter 30 places.
      const trimmed = data?.articles.map((row) => ({
        ...row,
        cost: row.cost && row.cost.slice(0, 4) + row.cost.slice(4).replace(/0+$/, ''),
      }))
      expect({ errors, articles: trimmed }).toEqual({ articles: [article] })
    }
  })

  test('matches sees only what the request sees', async () => {
    expect(await read('{ users(where: { hasDrafts: { eq: true } }) { id } }', BO)).toEqual({ users: ids(2) })
  })

  test("a hidden value is null to an equality argument and a resolver's parent, and stored to its needs", async () => {
    const query = '{ own: user(email: "ada@example.com") { id }  other: user(email: "bo@example.com") { id } }'
    expect(await read(query)).toEqual({ own: { id: '1' }, other: null })
    expect(await app.data('{ users(limit: 2) { parent needed } }', undefined, BO)).toEqual({
      users: [
        { parent: null, needed: 'ada@example.com' },
        { parent: 'bo@example.com', needed: 'bo@example.com' },
      ],
    })
  })

  test('a list in queries gains siblings that take its arguments', async () => {
    const query = `{ searchCount(title: "e")  search(title: "e", where: { scopes: [short] }) { id }
      othersAggregate { count sum { views } }  others(orderBy: [{ id: DESC }], limit: 1) { id } }`
    expect(await read(query)).toEqual({
      searchCount: 3,
      search: ids(1),
      othersAggregate: { count: 2, sum: { views: null } },
      others: ids(5),
    })
  })

  test.each([
    ['searchConnection(title: "e",', true, [3, 1, 2]],
    ['othersConnection(', true, [3, 5]],
    ['articlesConnection(orderBy: [{ views: ASC }],', true, [1, 2, 3, 5]],
    ['articlesConnection(orderBy: [{ commented: DESC }],', false, [1, 3, 2, 5]],
  ])('%s ...) is paged by cursors, sealed: %s', async (field, isSealed, order) => {
    let after = null
    for (const id of [...order, undefined]) {
      const { page } = await read(
        `{ page: ${field} first: 1, after: ${JSON.stringify(after)}) { edges { cursor node { id } } } }`,
      )
      expect(page.edges.map(({ node }) => node)).toEqual(id ? ids(id) : [])
      after = page.edges[0]?.cursor
      if (after) expect(Buffer.from(after, 'base64url').toString().includes(`"${id}"`)).toBe(!isSealed)
    }
  })

  test('groups take having and orderBy, with ties by key', async () => {
    const query = `{
      a: articlesGroups(by: [VIEWS], orderBy: [{ count: DESC }]) { key { views } count }
      b: articlesGroups(by: [STATUS], having: { count: { gt: 1 }, sum: { views: { gte: 10 } } }) { key { status } }
      c: articlesGroups(by: [EXCERPT], orderBy: [{ avg: { views: DESC } }], having: { avg: { views: { gt: 6.5 } } }) { key { excerpt } }
    }`
    expect(await read(query, { isAdmin: true })).toEqual({
      a: [5, 7, 9, null].map((views) => ({ key: { views }, count: views === 5 ? 2 : 1 })),
      b: [{ key: { status: 'live' } }],
      c: ['Em', 'Ry'].map((excerpt) => ({ key: { excerpt } })),
    })
  })

  test('overlaps finds the lists that share a value with the operand', async () => {
    for (const [id, list] of [
      [1, ['a', 'b']],
      [2, []],
      [3, ['B', 'c']],
    ]) {
      const text = JSON.stringify(list)
      const stored = literal(engine, engine === 'postgres' ? `{${text.slice(1, -1)}}` : text)
      await app.database.run(`update articles set keywords = ${stored} where id = ${id}`)
    }
    const query = `{
      a: articles(where: { keywords: { overlaps: ["b", "z"] } }) { id }
      b: articles(where: { not: { keywords: { overlaps: ["a", "c"] } } }) { id }
      c: articles(where: { keywords: { overlaps: [] } }) { id }
    }`
    expect(await read(query)).toEqual({ a: ids(1), b: ids(2, 5), c: [] })
    expect(codeOf(await ask(app.gateway, '{ articles(where: { keywords: { overlaps: null } }) { id } }'))).toBe(
      'BAD_USER_INPUT',
    )
  })
})
