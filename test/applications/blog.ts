// A small blog with owners, for the examples of each feature. The viewer is `context.userId`.
import { GraphQLError } from 'graphql'
import { belongsToMany, hasMany, sql } from 'graphql-joinery'

export const [ADA, BO] = [{ userId: 1 }, { userId: 2 }].map((context) => Object.freeze(context))
export const own = ({ userId }) => ({ author_id: { eq: userId } })
export const refusal = (message) => new GraphQLError(message, { extensions: { code: 'HOUSE_RULE' } })
export const log = (tx, note) => tx.db.insertInto('events').values({ note }).execute()

const text = 'varchar(40)'
const live = { status: { eq: 'live' } }

export const tables = {
  users: {
    columns: { id: 'serial', name: text, email: `${text} null` },
    unique: [['name'], ['email']],
    rows: ['ada', 'bo', 'cy'].map((name, i) => ({ id: i + 1, name, email: `${name}@example.com` })),
  },
  articles: {
    columns: {
      id: 'serial',
      author_id: 'int references users',
      slug: text,
      title: text,
      status: `${text} default 'live'`,
      views: 'int null',
      price: 'decimal(20,2) null',
      keywords: { postgres: 'text[] null', mysql: 'json null', sqlite: 'json null' },
      edited_at: 'datetime null',
      deleted_at: 'datetime null',
    },
    unique: [['author_id', 'slug']],
    rows: [
      [1, 'Rye', 'live', 5],
      [1, 'Spelt', 'draft', null],
      [2, 'Rye and more rye', 'live', 9],
      [2, 'Embargoed', 'draft', 7],
      [3, 'Oats', 'live', 5],
    ].map(([author_id, title, status, views], i) => ({
      id: i + 1,
      author_id,
      slug: title.toLowerCase(),
      title,
      status,
      views,
    })),
  },
  comments: {
    columns: { id: 'serial', article_id: 'int references articles', author_id: 'int references users', body: text },
    rows: [
      { id: 1, article_id: 1, author_id: 1, body: 'mine' },
      { id: 2, article_id: 1, author_id: 2, body: 'theirs' },
      { id: 3, article_id: 3, author_id: 1, body: 'away' },
    ],
  },
  tags: {
    columns: { id: 'serial', name: text, code: `${text} null`, uses: 'int default 0' },
    unique: [['name'], ['code']],
    rows: [
      { id: 1, name: 'grain', code: 'g' },
      { id: 2, name: 'staff', code: 'classified' },
    ],
  },
  article_tags: {
    columns: { article_id: 'int references articles', tag_id: 'int references tags' },
    key: ['article_id', 'tag_id'],
  },
  events: { columns: { id: 'serial', note: 'varchar(80)' } },
}

export const typeDefs = `
  type Query { users: [User!]!  articles: [Article!]!  tags: [Tag!]! }
  type User { id: ID!  name: String!  email: String  articles: [Article!]! }
  type Article {
    id: ID!  slug: String!  title: String!  status: String!  views: Int  price: Decimal  keywords: [String!]
    editedAt: DateTime  author: User!  comments: [Comment!]!  tags: [Tag!]!
  }
  type Comment { id: ID!  body: String!  article: Article  author: User! }
  type Tag { id: ID!  name: String!  code: String  uses: Int! }`

const author_id = ({ context }) => context.userId

export const types = {
  User: {
    showWhen: { email: ({ userId }) => ({ id: { eq: userId } }) },
    relations: { articles: hasMany('Article', { foreignKey: 'author_id' }) },
  },
  Article: {
    softDelete: 'deleted_at',
    policy: (context) => (context.userId ? { or: [live, own(context)] } : live),
    relations: { tags: belongsToMany('Tag', { table: 'article_tags' }) },
    mutations: {
      create: {
        fields: ['title', 'status', 'views', 'comments', 'tags'],
        set: { author_id, slug: async ({ input }) => input.title.toLowerCase() },
      },
      update: {
        policy: own,
        fields: ['title', 'views', 'price', 'comments', 'tags'],
        set: { edited_at: () => sql`current_timestamp` },
      },
      delete: { policy: own },
    },
  },
  Comment: {
    mutations: {
      create: { policy: () => ({ article: live }), set: { author_id } },
      update: { policy: own, fields: ['body'] },
      delete: { policy: own },
    },
  },
  Tag: { policy: () => ({ name: { neq: 'staff' } }), mutations: { create: true, update: true } },
}

export const blog = { tables, typeDefs, types, cursorSecret: 'sixteen or more characters' }

/** The types, with more in some of one type's rules. */
export function withRules(type, changes) {
  const { mutations = {} } = types[type]
  const rules = Object.entries(changes).map(([kind, rule]) => [kind, { ...mutations[kind], ...rule }])
  return { ...types, [type]: { ...types[type], mutations: { ...mutations, ...Object.fromEntries(rules) } } }
}

/** Asks as a client would. */
export async function ask(gateway, query, context = ADA, variables = undefined) {
  return JSON.parse(JSON.stringify(await gateway.execute({ query, context, variables })))
}
export const codeOf = ({ errors }) => errors?.[0].extensions?.code
