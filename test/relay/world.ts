import { belongsToJson, morphTo } from 'graphql-joinery'

/** Written out here, so that the tests also hold the stored format. */
export const gid = (type, key) =>
  btoa(String.fromCharCode(...Buffer.from(`${type}:${key}`)))
    .replaceAll('+', '-')
    .replaceAll('/', '_')
    .replaceAll('=', '')
export const [user, post, tag, topic] = ['User', 'Post', 'Tag', 'Topic'].map((type) => (key) => gid(type, key))
export const withIds = (...all) => all.map((id) => ({ id }))

export const tables = {
  users: {
    columns: { id: 'serial', name: 'varchar(20)', tag_ids: 'json null' },
    rows: [
      { id: 1, name: 'Ada', tag_ids: [2] },
      { id: 2, name: 'Bo' },
    ],
  },
  posts: {
    columns: {
      id: 'serial',
      title: 'varchar(20)',
      author_id: 'int null references users',
      deleted_at: 'datetime null',
    },
    rows: [
      { id: 1, title: 'one', author_id: 1 },
      { id: 2, title: 'two', author_id: 1 },
      { id: 3, title: 'three', author_id: 2 },
      { id: 4, title: 'trashed', author_id: 2, deleted_at: '2020-01-01 00:00:00' },
      { id: 5, title: 'secret', author_id: 2 },
    ],
  },
  tags: {
    columns: { id: 'serial', name: 'varchar(20)' },
    unique: [['name']],
    rows: ['sql', 'wood', 'tea'].map((name, i) => ({ id: i + 1, name })),
  },
  post_tag: {
    columns: { post_id: 'int references posts', tag_id: 'int references tags' },
    key: ['post_id', 'tag_id'],
    rows: [{ post_id: 1, tag_id: 1 }],
  },
  likes: {
    columns: { id: 'serial', subject_type: 'varchar(20) null', subject_id: 'int null' },
    rows: [
      { id: 1, subject_type: 'Post', subject_id: 1 },
      { id: 2, subject_type: 'User', subject_id: 1 },
    ],
  },
  topics: {
    columns: { id: 'serial', parent_id: 'int null references topics' },
    rows: [{ id: 1 }, { id: 2, parent_id: 1 }, { id: 3, parent_id: 2 }],
  },
}

export const typeDefs = `
  type Query {
    users: [User!]!  posts(id: [ID!]): [Post!]!  post(id: ID!): Post  numbered(id: Int!): Post
    tags: [Tag!]!  likes: [Like!]!  topics: [Topic!]!
  }
  type User { id: ID!  name: String!  posts(id: ID): [Post!]!  tags: [Tag!]! }
  type Post { id: ID!  title: String!  authorId: ID  author: User  tags: [Tag!]! }
  type Tag { id: ID!  name: String! }
  union Subject = Post | User
  type Like { id: ID!  subject: Subject }
  type Topic @tree { id: ID! }`

export const types = {
  User: { relations: { tags: belongsToJson('Tag', { foreignKey: 'tag_ids' }) }, mutations: true },
  Post: {
    softDelete: 'deleted_at',
    policy: ({ isAdmin }) => isAdmin === true || { id: { neq: 5 } },
    scopes: { first: { id: { eq: 1 } } },
    mutations: true,
  },
  Tag: { mutations: { create: { fields: ['id', 'name'] }, update: true, delete: true } },
  Like: { relations: { subject: morphTo() }, mutations: true },
  Topic: { mutations: true },
}

export const world = { tables, typeDefs, types, relay: true }
