import {
  belongsTo,
  belongsToJson,
  belongsToMany,
  hasMany,
  hasManyJson,
  morphMany,
  morphTo,
  morphToMany,
} from 'graphql-joinery'
import { tableStatements } from '../support/tables.js'

const named = (...names) => names.map((name, i) => ({ id: i + 1, name }))

/** Tags named "secret" and posts titled "secret" are hidden. */
export const world = {
  tables: {
    tags: {
      columns: { id: 'serial', name: 'varchar(20)' },
      unique: [['name']],
      rows: named('red', 'green', 'blue', 'secret'),
    },
    users: {
      columns: {
        id: 'serial',
        name: 'varchar(20)',
        options: { sqlite: 'json null', postgres: 'pg_catalog.json null', mysql: 'json null' },
      },
      rows: named('ada', 'bob', 'cy'),
    },
    profiles: {
      columns: { id: 'serial', user_id: 'int null references users', bio: 'varchar(20)' },
      unique: [['user_id']],
    },
    posts: {
      columns: {
        id: 'serial',
        user_id: 'int references users',
        title: 'varchar(20)',
        score: 'int null check (score >= 0)',
        deleted_at: 'datetime null',
      },
      rows: [
        { id: 1, user_id: 1, title: 'one' },
        { id: 2, user_id: 2, title: 'two' },
        { id: 3, user_id: 1, title: 'secret' },
      ],
    },
    notes: {
      columns: {
        id: 'serial',
        about_type: 'varchar(20) null',
        about_id: 'int null',
        post_id: 'int null',
        text: 'varchar(20)',
      },
    },
    taggables: {
      columns: { tag_id: 'int references tags', taggable_type: 'varchar(20)', taggable_id: 'int', weight: 'int null' },
      key: [],
      rows: [
        { tag_id: 4, taggable_type: 'Post', taggable_id: 1 },
        { tag_id: 1, taggable_type: 'User', taggable_id: 1 },
      ],
    },
    friendships: {
      columns: { user_id: 'int references users', friend_id: 'int references users', since: 'int null' },
      key: ['user_id', 'friend_id'],
    },
    memberships: {
      columns: { user_id: 'int references users', tag_id: 'int references tags', role: 'varchar(20)' },
      key: ['user_id', 'tag_id'],
    },
    shelves: {
      columns: { room: 'varchar(20)', position: 'int', label: 'varchar(20) null' },
      key: ['room', 'position'],
    },
    books: { columns: { id: 'serial', room: 'varchar(20) null', position: 'int null' } },
    tokens: {
      columns: {
        id: {
          sqlite: 'char(32) default (lower(hex(randomblob(16))))',
          postgres: 'uuid default gen_random_uuid()',
          mysql: 'char(36) default (uuid())',
        },
        name: 'varchar(20)',
      },
    },
  },
  typeDefs: `
    type Query { users: [User!]!  posts: [Post!]!  tags: [Tag!]!  notes: [Note!]!  shelves: [Shelf!]!  tokens: [Token!]! }
    type User {
      id: ID!  name: String!  theme: String  profile: Profile  posts: [Post!]!  batchedPosts: [Post!]!  friends: [User!]!
      likes: [Tag!]!  grants: [Tag!]!  favourite: Tag  owned: [Tag!]!
    }
    type Profile { id: ID!  bio: String! }
    type Post { id: ID!  title: String!  score: Int  user: User!  tags: [Tag!]!  notes: [Note!]! }
    type Note { id: ID!  text: String!  about: About  postId: ID  post: Post }
    union About = User | Post
    type Tag { id: ID!  name: String!  likedBy: [User!]! }
    type Shelf { room: String!  position: Int!  label: String  books: [Book!]! }
    type Book { id: ID!  shelf: Shelf }
    type Token { id: ID!  name: String! }
    type Tagging { weight: Int }
    type Friendship { since: Int }
    type Grant { level: Int }`,
  types: {
    User: {
      mutations: true,
      columns: { theme: 'options->look->theme' },
      fieldPolicy: { name: (context) => !context.guest },
      relations: {
        batchedPosts: hasMany('Post', { strategy: 'batch' }),
        friends: belongsToMany('User', { table: 'friendships', symmetric: true, pivot: 'Friendship' }),
        likes: belongsToJson('Tag', { foreignKey: 'options->likes' }),
        grants: belongsToJson('Tag', { foreignKey: 'options->grants[]->tag', pivot: 'Grant' }),
        favourite: belongsTo('Tag', { foreignKey: 'options->favourite' }),
        owned: belongsToMany('Tag', { table: 'memberships', wherePivot: { role: { eq: 'owner' } } }),
      },
    },
    Profile: { mutations: true },
    Post: {
      mutations: true,
      softDelete: 'deleted_at',
      policy: () => ({ title: { neq: 'secret' } }),
      relations: {
        tags: morphToMany('Tag', { name: 'taggable', pivot: 'Tagging' }),
        notes: morphMany('Note', { name: 'about' }),
      },
    },
    Note: { mutations: true, relations: { about: morphTo() } },
    Tag: {
      mutations: true,
      policy: () => ({ name: { neq: 'secret' } }),
      relations: { likedBy: hasManyJson('User', { foreignKey: 'options->likes' }) },
    },
    Shelf: { mutations: true, relations: { books: hasMany('Book', { foreignKey: ['room', 'position'] }) } },
    Book: { mutations: true, relations: { shelf: belongsTo('Shelf', { foreignKey: ['room', 'position'] }) } },
    Token: { mutations: true },
  },
}

/** Puts the rows of `tables` back, and removes all others. */
export async function reset(database, tables) {
  const inserts = tableStatements(database.engine, tables).filter((statement) => statement.startsWith('insert'))
  await database.run(
    [
      ...Object.keys(tables)
        .reverse()
        .map((name) => `delete from ${name}`),
      ...inserts,
    ].join(';\n'),
  )
}

/** Every row of every table, to show that a refused write changed nothing. */
export async function snapshot(database, tables) {
  const all = {}
  for (const name of Object.keys(tables))
    all[name] = (await database.rows(`select * from ${name}`)).map((row) => JSON.stringify(row)).sort()
  return all
}
