// The types of one world that has every kind of relation. The gateway's config and the oracle are both made from this.
//
// A relation is `[its GraphQL type, helper, ...the helper's arguments]`, with every key spelt out. A computed field and
// a `joinOn` say the same thing twice, in SQL and in JavaScript.
import { sql } from 'graphql-joinery'

const MEMBERS = { table: 'memberships', foreignPivotKey: 'team_code', relatedPivotKey: 'user_id' }
const MEMBER_OF = { table: 'memberships', foreignPivotKey: 'user_id', relatedPivotKey: 'team_code' }
const FRIENDS = { table: 'friendships', foreignPivotKey: 'user_id', relatedPivotKey: 'friend_id', symmetric: true }
const TAGS = { name: 'taggable', table: 'taggables', relatedPivotKey: 'tag_id' }
const TAGGED = { name: 'taggable', table: 'taggables', foreignPivotKey: 'tag_id' }
const SHELF = ['region', 'slot']
const NEWEST = [{ publishedAt: 'DESC' }]

export const unions = { Commentable: ['Post', 'Video'] }

// biome-ignore format: one relation a line
export const types = {
  Team: {
    table: 'teams',
    key: ['code'],
    fields: { code: 'ID!', name: 'String!', budget: 'Decimal' },
    relations: {
      users: ['[User]', 'hasMany', 'User', { foreignKey: 'team_code' }],
      members: ['[User]', 'belongsToMany', 'User', { ...MEMBERS, pivot: 'Membership' }],
      leads: ['[User]', 'belongsToMany', 'User', { ...MEMBERS, wherePivot: { role: { eq: 'lead' } }, orderBy: [{ name: 'DESC' }] }],
      eldestMember: ['User', 'belongsToMany', 'User', { ...MEMBERS, orderBy: [{ age: 'DESC' }] }],
      watchers: ['[User]', 'hasManyJson', 'User', { foreignKey: 'options->team_codes' }],
      people: ['[User]', 'merged', ['users', 'members', 'watchers']],
      posts: ['[Post]', 'through', ['users', 'posts']],
      memberPosts: ['[Post]', 'through', ['members', 'posts'], { orderBy: [{ votes: 'DESC' }] }],
      signedPosts: ['[Post]', 'through', [{ relation: 'members', as: 'writer' }, 'posts']],
      alumniPosts: ['[Post]', 'through', [{ relation: 'users', trashed: 'WITH', where: { age: { gte: 30 } } }, 'posts']],
      latestPost: ['Post', 'through', ['members', 'posts'], { orderBy: NEWEST }],
      latestPosts: ['[Post]', 'through', ['users', 'latestPost']],
    },
  },
  User: {
    table: 'users',
    softDelete: 'deleted_at',
    fields: { id: 'ID!', name: 'String!', age: 'Int', active: 'Boolean!', joinedAt: 'DateTime', theme: 'String' },
    columns: { theme: 'options->theme' },
    scopes: { adult: { age: { gte: 30 } }, writing: { posts: { some: {} } } },
    relations: {
      team: ['Team', 'belongsTo', 'Team', { foreignKey: 'team_code' }],
      manager: ['User', 'belongsTo', 'User', { foreignKey: 'manager_id' }],
      shelf: ['Shelf', 'belongsTo', 'Shelf', { foreignKey: SHELF, ownerKey: SHELF }],
      posts: ['[Post]', 'hasMany', 'Post', { foreignKey: 'user_id' }],
      livePosts: ['[Post]', 'hasMany', 'Post', { foreignKey: 'user_id', where: { status: { eq: 'live' } }, orderBy: NEWEST }],
      allPosts: ['[Post]', 'hasMany', 'Post', { foreignKey: 'user_id', trashed: 'WITH' }],
      latestPost: ['Post', 'hasOne', 'Post', { foreignKey: 'user_id', orderBy: NEWEST }],
      comments: ['[Comment]', 'hasMany', 'Comment', { foreignKey: 'user_id' }],
      teams: ['[Team]', 'belongsToMany', 'Team', MEMBER_OF],
      friends: ['[User]', 'belongsToMany', 'User', { ...FRIENDS, pivot: 'Friendship' }],
      pinned: ['Post', 'belongsTo', 'Post', { foreignKey: 'options->pinned_id' }],
      watched: ['[Team]', 'belongsToJson', 'Team', { foreignKey: 'options->team_codes' }],
      skills: ['[Tag]', 'belongsToJson', 'Tag', { foreignKey: 'options->skills[]->tag_id', pivot: 'Skill' }],
      spareShelves: ['[Shelf]', 'belongsToJson', 'Shelf', { foreignKey: ['options->slots', 'region'], ownerKey: ['slot', 'region'] }],
      friendsOfFriends: ['[User]', 'through', ['friends', 'friends']],
      commentedTags: ['[Tag]', 'through', ['comments', 'commentable', 'tags']],
      elders: ['[User]', 'joinOn', 'User', (self, other) => sql`${other.ref('age')} > ${self.ref('age')}`],
    },
    joins: { elders: (self, other) => self.age !== null && other.age !== null && other.age > self.age },
  },
  Post: {
    table: 'posts',
    softDelete: 'deleted_at',
    morphName: 'App\\Models\\Post',
    fields: { id: 'ID!', title: 'String!', status: 'String', votes: 'Int', price: 'Decimal', publishedAt: 'DateTime', score: 'Int', label: 'String' },
    computed: {
      score: [(row) => sql`${row.ref('votes')} * 2 + 1`, (row) => (row.votes === null ? null : row.votes * 2 + 1)],
      label: [(row) => sql`coalesce(${row.ref('status')}, ${row.ref('title')})`, (row) => row.status ?? row.title],
    },
    scopes: { live: { status: { eq: 'live' } }, popular: { or: [{ votes: { gt: 2 } }, { comments: { count: { gt: 1 } } }] } },
    relations: {
      author: ['User', 'belongsTo', 'User', { foreignKey: 'user_id' }],
      category: ['Category', 'belongsTo', 'Category', { foreignKey: 'category_id' }],
      comments: ['[Comment]', 'morphMany', 'Comment', { name: 'commentable' }],
      topComment: ['Comment', 'morphOne', 'Comment', { name: 'commentable', orderBy: [{ votes: 'DESC' }] }],
      tags: ['[Tag]', 'morphToMany', 'Tag', { ...TAGS, pivot: 'Tagging' }],
      pinners: ['[User]', 'hasMany', 'User', { foreignKey: 'options->pinned_id' }],
      tasks: ['[Task]', 'belongsToJson', 'Task', { foreignKey: 'task_ids' }],
      team: ['Team', 'through', ['author', 'team']],
      breadcrumbs: ['[Category]', 'through', ['category', 'ancestorsAndSelf']],
      memberTeams: ['[Team]', 'reverse', 'Team.memberPosts'],
    },
  },
  Video: {
    table: 'videos',
    fields: { id: 'ID!', title: 'String!', views: 'BigInt', rating: 'Float', shotOn: 'Date' },
    relations: {
      comments: ['[Comment]', 'morphMany', 'Comment', { name: 'commentable' }],
      tags: ['[Tag]', 'morphToMany', 'Tag', TAGS],
    },
  },
  Comment: {
    table: 'comments',
    softDelete: 'deleted_at',
    fields: { id: 'ID!', body: 'String', votes: 'Int!' },
    relations: {
      author: ['User', 'belongsTo', 'User', { foreignKey: 'user_id' }],
      commentable: ['Commentable', 'morphTo', { name: 'commentable' }],
      thread: ['[Comment]', 'through', ['commentable', 'comments']],
    },
  },
  Tag: {
    table: 'tags',
    fields: { id: 'ID!', name: 'String!' },
    relations: {
      posts: ['[Post]', 'morphedByMany', 'Post', { ...TAGGED, pivot: 'Tagging' }],
      videos: ['[Video]', 'morphedByMany', 'Video', TAGGED],
      experts: ['[User]', 'hasManyJson', 'User', { foreignKey: 'options->skills[]->tag_id', pivot: 'Skill' }],
    },
  },
  Shelf: {
    table: 'shelves',
    key: SHELF,
    fields: { region: 'String!', slot: 'Int!', size: 'Int' },
    relations: {
      users: ['[User]', 'hasMany', 'User', { foreignKey: SHELF, localKey: SHELF }],
      spareUsers: ['[User]', 'hasManyJson', 'User', { foreignKey: ['options->slots', 'region'], localKey: ['slot', 'region'] }],
    },
  },
  Category: {
    table: 'categories',
    softDelete: 'deleted_at',
    tree: true,
    fields: { id: 'ID!', name: 'String!', weight: 'Int' },
    relations: {
      posts: ['[Post]', 'hasMany', 'Post', { foreignKey: 'category_id' }],
      allPosts: ['[Post]', 'through', ['descendantsAndSelf', 'posts']],
      nearAuthors: ['[User]', 'through', [{ relation: 'descendants', maxDepth: 2, where: { weight: { neq: 1 } } }, 'posts', 'author']],
    },
  },
  Task: {
    table: 'tasks',
    softDelete: 'deleted_at',
    graph: { edges: 'task_edges', pivot: 'TaskEdge' },
    fields: { id: 'ID!', name: 'String!', hours: 'Int' },
    relations: {
      posts: ['[Post]', 'hasManyJson', 'Post', { foreignKey: 'task_ids' }],
      laterPosts: ['[Post]', 'through', ['descendants', 'posts']],
    },
  },
  Membership: { table: 'memberships', isPivot: true, fields: { role: 'String', level: 'Int' } },
  Friendship: { table: 'friendships', isPivot: true, key: ['user_id', 'friend_id'], fields: { since: 'Int' } },
  Tagging: { table: 'taggables', isPivot: true, fields: { weight: 'Int' } },
  TaskEdge: { table: 'task_edges', isPivot: true, key: ['parent_id', 'child_id'], fields: { cost: 'Int' } },
  Skill: { isPivot: true, fields: { level: 'Int' } },
}
