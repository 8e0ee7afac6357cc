// A blog and a directory of partners. Every value is a function of the row's number, so each run has the same data.
import { createHash } from 'node:crypto'

const POSTS_PER_USER = 25
const COMMENTS_PER_POST = 5
const TAGS_PER_POST = 3
const TAGS = 100

const noise = (n) => createHash('md5').update(String(n)).digest('hex')
/** Deals rows out to parents in turn, so that a parent's children lie far apart in the table. */
const deal = (n, parents) => ((n - 1) % parents) + 1
const minutesInto2024 = (n) => new Date(Date.UTC(2024, 0, 1, 0, n)).toISOString().slice(0, 19).replace('T', ' ')

/** `references` become integer columns, between the key and `columns`. */
function table(name, size, { references = {}, columns, unique }, values) {
  const keys = Object.fromEntries(Object.keys(references).map((column) => [column, 'integer']))
  const row = (id) => [id, ...values(id)]
  return { name, size, references, unique, columns: { id: 'integer', ...keys, ...columns }, row }
}

const named = { name: 'string' }

export function blogTables(users = 2_000) {
  const teams = users / 10
  const posts = users * POSTS_PER_USER
  // Seven full levels with four children a node, so that category 2 has 1,364 descendants.
  const categories = (4 ** 7 - 1) / 3
  return [
    table('organizations', 20, { columns: named }, (id) => [`Organization ${id}`]),
    table('teams', teams, { references: { organization_id: 'organizations' }, columns: named }, (id) => [
      deal(id, 20),
      `Team ${id}`,
    ]),
    table('users', users, { references: { team_id: 'teams' }, columns: { ...named, email: 'string' } }, (id) => [
      deal(id, teams),
      `User ${id}`,
      `user${id}@example.com`,
    ]),
    table(
      'categories',
      categories,
      { references: { parent_id: 'categories' }, columns: { parent_id: 'integer?', ...named } },
      (id) => [id > 1 ? Math.ceil((id - 1) / 4) : null, `Category ${id}`],
    ),
    table(
      'posts',
      posts,
      {
        references: { author_id: 'users', category_id: 'categories' },
        columns: { title: 'string', body: 'string', created_at: 'moment' },
      },
      (id) => [
        deal(id * 7, users),
        deal(id * 13, categories),
        `Post title number ${id}`,
        ''.padEnd(200, `${noise(id)} `),
        minutesInto2024(id),
      ],
    ),
    table(
      'comments',
      posts * COMMENTS_PER_POST,
      { references: { post_id: 'posts', author_id: 'users' }, columns: { body: 'string' } },
      (id) => [deal(id, posts), deal(id * 31 + Math.ceil(id / posts) * 397, users), `Comment ${id} ${noise(id)}`],
    ),
    table('tags', TAGS, { columns: named }, (id) => [`tag-${id}`]),
    {
      name: 'post_tags',
      size: posts * TAGS_PER_POST,
      columns: { post_id: 'integer', tag_id: 'integer' },
      key: ['post_id', 'tag_id'],
      references: { post_id: 'posts', tag_id: 'tags' },
      row(n) {
        const post = Math.ceil(n / TAGS_PER_POST)
        return [post, deal(post + Math.floor(post / TAGS) + (n % TAGS_PER_POST) * 33, TAGS)]
      },
    },
  ]
}

export function partnerTables(partners = 2_000, codesEach = 10) {
  const ofPartner = { partner_id: 'partners' }
  return [
    table('countries', 50, { columns: { ...named, code: 'string' } }, (id) => [
      `Country ${id}`,
      String.fromCharCode(65 + Math.floor(id / 26), 65 + (id % 26)),
    ]),
    table('partners', partners, { references: { country_id: 'countries' }, columns: named }, (id) => [
      deal(id, 50),
      `Partner ${id}`,
    ]),
    table(
      'partner_profiles',
      partners,
      { references: ofPartner, columns: { email: 'string' }, unique: ['partner_id'] },
      (id) => [id, `partner${id}@example.com`],
    ),
    table(
      'promocodes',
      partners * codesEach,
      { references: ofPartner, columns: { code: 'string', discount: 'integer' } },
      (id) => [deal(id, partners), noise(id).slice(0, 10).toUpperCase(), deal(id, 47)],
    ),
  ]
}

export const sampleTables = () => [...blogTables(), ...partnerTables()]

/** 5,000 partners with 25 promocodes each. The blog's tables are there for the schema's sake. */
export const fanOutTables = () => [...blogTables(10), ...partnerTables(5_000, 25)]
