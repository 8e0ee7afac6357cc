import { buildSchema } from 'drizzle-graphql'
import { relations } from 'drizzle-orm'
import { drizzle } from 'drizzle-orm/node-postgres'
import { integer, pgTable, text } from 'drizzle-orm/pg-core'
import { pool } from './host.mjs'
import { serveWithYoga } from './yoga.mjs'

const id = () => integer('id').primaryKey()
const number = (column) => integer(column).notNull()
const string = (column) => text(column).notNull()

const tables = {
  teams: pgTable('teams', { id: id(), name: string('name') }),
  users: pgTable('users', { id: id(), teamId: number('team_id'), name: string('name'), email: string('email') }),
  posts: pgTable('posts', { id: id(), authorId: number('author_id'), title: string('title'), body: string('body') }),
  comments: pgTable('comments', {
    id: id(),
    postId: number('post_id'),
    authorId: number('author_id'),
    body: string('body'),
  }),
  tags: pgTable('tags', { id: id(), name: string('name') }),
  postTags: pgTable('post_tags', { postId: number('post_id'), tagId: number('tag_id') }),
  countries: pgTable('countries', { id: id(), name: string('name'), code: string('code') }),
  partners: pgTable('partners', { id: id(), countryId: number('country_id'), name: string('name') }),
  profiles: pgTable('partner_profiles', { id: id(), partnerId: number('partner_id'), email: string('email') }),
  promocodes: pgTable('promocodes', {
    id: id(),
    partnerId: number('partner_id'),
    code: string('code'),
    discount: number('discount'),
  }),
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

serveWithYoga(buildSchema(drizzle(pool, { schema }), { mutations: false }).schema)
