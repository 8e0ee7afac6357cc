import { buildSchema } from 'drizzle-graphql'
import { relations } from 'drizzle-orm'
import { drizzle } from 'drizzle-orm/node-postgres'
import { integer, pgTable, text } from 'drizzle-orm/pg-core'
import { pool } from './host.mjs'
import { serveWithYoga } from './yoga.mjs'

const id = () => integer().primaryKey()
const number = () => integer().notNull()
const string = () => text().notNull()

const tables = {
  teams: pgTable('teams', { id: id(), name: string() }),
  users: pgTable('users', { id: id(), teamId: number(), name: string(), email: string() }),
  posts: pgTable('posts', { id: id(), authorId: number(), title: string(), body: string() }),
  comments: pgTable('comments', { id: id(), postId: number(), authorId: number(), body: string() }),
  tags: pgTable('tags', { id: id(), name: string() }),
  postTags: pgTable('post_tags', { postId: number(), tagId: number() }),
  countries: pgTable('countries', { id: id(), name: string(), code: string() }),
  partners: pgTable('partners', { id: id(), countryId: number(), name: string() }),
  profiles: pgTable('partner_profiles', { id: id(), partnerId: number(), email: string() }),
  promocodes: pgTable('promocodes', { id: id(), partnerId: number(), code: string(), discount: number() }),
}

/** Each table's relations as `field: [kind, table]`. An `owner` is found by the column `<field>Id`. */
const LINKS = {
  users: { team: ['owner', 'teams'], posts: ['many', 'posts'] },
  posts: { author: ['owner', 'users'], comments: ['many', 'comments'], postTags: ['many', 'postTags'] },
  comments: { post: ['owner', 'posts'], author: ['owner', 'users'] },
  postTags: { post: ['owner', 'posts'], tag: ['owner', 'tags'] },
  partners: { country: ['owner', 'countries'], profile: ['one', 'profiles'], promocodes: ['many', 'promocodes'] },
  profiles: { partner: ['owner', 'partners'] },
  promocodes: { partner: ['owner', 'partners'] },
}

const schema = { ...tables }
for (const [from, links] of Object.entries(LINKS)) {
  schema[`${from}Relations`] = relations(tables[from], ({ one, many }) => {
    const owner = (to, field) => one(to, { fields: [tables[from][`${field}Id`]], references: [to.id] })
    const kinds = { owner, one: (to) => one(to), many: (to) => many(to) }
    return Object.fromEntries(
      Object.entries(links).map(([field, [kind, to]]) => [field, kinds[kind](tables[to], field)]),
    )
  })
}

serveWithYoga(buildSchema(drizzle(pool, { schema, casing: 'snake_case' }), { mutations: false }).schema)
