// join-monster writes values into its SQL. All arguments here are of the type Int, so none needs escaping.
import { createSchema } from 'graphql-yoga'
import joinMonsterPackage from 'join-monster'
import { plainTypeDefs } from '../../data/schema.mjs'
import { pool } from './host.mjs'
import { serveWithYoga } from './yoga.mjs'

const joinMonster = joinMonsterPackage.default ?? joinMonsterPackage

const orderBy = 'id'
const belongsTo = (key) => ({ sqlJoin: (self, other) => `${other}.id = ${self}.${key}` })
const has = (key) => ({ sqlJoin: (self, other) => `${other}.${key} = ${self}.id` })
const hasFirst = (key) => ({ ...has(key), orderBy, limit: (args) => args.limit })
const one = { where: (self, args) => `${self}.id = ${args.id}` }
// Its own `limit` adds a count over the whole table to a root list, so the page is chosen by a condition.
const page = (table) => ({
  orderBy,
  where: (self, args) => `${self}.id = any(array(select id from ${table} order by id limit ${args.limit ?? 'all'}))`,
})
const idsBelow = (origin) => `
  with recursive below as (
    select id from categories where parent_id = ${origin}.id
    union all
    select child.id from below join categories child on child.parent_id = below.id
  ) select id from below`

const MAPPING = {
  Query: {
    fields: { users: page('users'), posts: page('posts'), partners: page('partners'), post: one, category: one },
  },
  User: { table: 'users', fields: { team: belongsTo('team_id'), posts: hasFirst('author_id') } },
  Team: { table: 'teams' },
  Post: {
    table: 'posts',
    fields: {
      author: belongsTo('author_id'),
      comments: hasFirst('post_id'),
      // In a statement of its own: joined, every tag would repeat every comment.
      tags: {
        orderBy,
        junction: {
          sqlTable: 'post_tags',
          uniqueKey: ['post_id', 'tag_id'],
          sqlBatch: { parentKey: 'id', thisKey: 'post_id', ...belongsTo('tag_id') },
        },
      },
    },
  },
  Tag: { table: 'tags' },
  Comment: { table: 'comments', fields: { author: belongsTo('author_id') } },
  Category: {
    table: 'categories',
    fields: { descendants: { orderBy, sqlJoin: (self, other) => `${other}.id = any(array(${idsBelow(self)}))` } },
  },
  Partner: {
    table: 'partners',
    fields: {
      profile: has('partner_id'),
      country: belongsTo('country_id'),
      promocodes: { orderBy, sqlBatch: { parentKey: 'id', thisKey: 'partner_id' } },
      promocodesCount: {
        sqlExpr: (self) => `(select count(*)::integer from promocodes where partner_id = ${self}.id)`,
      },
    },
  },
  PartnerProfile: { table: 'partner_profiles' },
  Country: { table: 'countries' },
  Promocode: { table: 'promocodes' },
}

const fetchRoot = (_root, _args, context, info) =>
  joinMonster(info, context, (sql) => pool.query(sql), { dialect: 'pg', minify: true })
const Query = Object.fromEntries(Object.keys(MAPPING.Query.fields).map((name) => [name, fetchRoot]))
const schema = createSchema({ typeDefs: plainTypeDefs, resolvers: { Query } })

for (const [name, { table, fields = {} }] of Object.entries(MAPPING)) {
  const type = schema.getType(name)
  if (table) type.extensions = { joinMonster: { sqlTable: table, uniqueKey: 'id' } }
  for (const [field, mapping] of Object.entries(fields)) type.getFields()[field].extensions = { joinMonster: mapping }
}

serveWithYoga(schema)
