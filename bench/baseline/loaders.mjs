// The sample schema's resolvers as a careful DataLoader user writes them. A loader cannot see the selection, so it
// fetches the columns that its type exposes and the keys that relations need.
import DataLoader from 'dataloader'

const COLUMNS = {
  users: ['id', 'team_id', 'name', 'email'],
  teams: ['id', 'name'],
  posts: ['id', 'author_id', 'title', 'body'],
  comments: ['id', 'post_id', 'author_id', 'body'],
  categories: ['id', 'name'],
  partners: ['id', 'country_id', 'name'],
  partner_profiles: ['id', 'partner_id', 'email'],
  countries: ['id', 'name', 'code'],
  promocodes: ['id', 'partner_id', 'code', 'discount'],
}

export function rowFor(keys, rows, column) {
  const found = new Map()
  for (const row of rows) found.set(row[column], row)
  return keys.map((key) => found.get(key) ?? null)
}

export function rowsFor(keys, rows, column) {
  const found = new Map()
  for (const key of keys) found.set(key, [])
  for (const row of rows) found.get(row[column]).push(row)
  return keys.map((key) => found.get(key))
}

/** Calls `create` once for each value. A limit is written into the SQL, where it lets the database keep its plan. */
function memoized(create) {
  const made = new Map()
  return (value) => made.get(value) ?? made.set(value, create(value)).get(value)
}

/** The request's loader for a batch function. */
function loaderOf(context, batch) {
  context.loaders ??= new Map()
  let loader = context.loaders.get(batch)
  if (!loader) {
    loader = new DataLoader((keys) => batch(keys, context))
    context.loaders.set(batch, loader)
  }
  return loader
}

/** `visible` has a SQL condition for each table with a policy. On PostgreSQL, `:hidden` in it is `context.hidden`. */
export function loaderResolvers(db, visible = {}) {
  const hidden = (context) => (context.hidden === undefined ? [] : [context.hidden])
  const allowed = (table) => visible[table] ?? 'true'
  const select = (table) => `select ${COLUMNS[table]} from ${table} where ${allowed(table)}`

  const batchOf = (sql, arrange, column) => {
    const run = db.prepareForKeys(sql)
    return async (keys, context) => arrange(keys, await run(keys, ...hidden(context)), column)
  }
  const loading = (parentKey, batch) => (parent, _args, context) => loaderOf(context, batch).load(parent[parentKey])
  const toOne = (parentKey, table, key = 'id') =>
    loading(parentKey, batchOf(`${select(table)} and ${key} in (:keys)`, rowFor, key))

  function toMany(table, key) {
    const batchFor = memoized((limit) => {
      const sql =
        limit == null
          ? `${select(table)} and ${key} in (:keys) order by id`
          : db.firstOfEach({ table, columns: COLUMNS[table], key, where: allowed(table), limit })
      return batchOf(sql, rowsFor, key)
    })
    return (parent, { limit }, context) => loaderOf(context, batchFor(limit)).load(parent.id)
  }

  function page(table) {
    const runFor = memoized((limit) =>
      db.prepare(`${select(table)} order by id ${limit == null ? '' : `limit ${limit}`}`),
    )
    return (_root, { limit }, context) => runFor(limit)(...hidden(context))
  }

  function byId(table) {
    const run = db.prepare(`${select(table)} and id = ?`)
    return async (_root, { id }, context) => (await run(id, ...hidden(context)))[0]
  }

  const author = toOne('author_id', 'users')
  const tags = batchOf(
    'select post_id, id, name from post_tags join tags on id = tag_id where post_id in (:keys) order by id',
    rowsFor,
    'post_id',
  )
  const promocodesCount = batchOf(
    'select partner_id, count(*) as total from promocodes where partner_id in (:keys) group by partner_id',
    (keys, rows, column) => rowFor(keys, rows, column).map((row) => Number(row?.total ?? 0)),
    'partner_id',
  )
  const categories = visible.categories ? `(select * from categories where ${visible.categories})` : 'categories'
  const descendants = db.prepare(`
    with recursive below as (
      select id, name from ${categories} child where parent_id = ?
      union all
      select child.id, child.name from below join ${categories} child on child.parent_id = below.id
    ) select id, name from below order by id`)

  return {
    Query: {
      users: page('users'),
      posts: page('posts'),
      post: byId('posts'),
      category: byId('categories'),
      partners: page('partners'),
    },
    User: { team: toOne('team_id', 'teams'), posts: toMany('posts', 'author_id') },
    Post: { author, tags: loading('id', tags), comments: toMany('comments', 'post_id') },
    Comment: { author },
    Category: { descendants: (category, _args, context) => descendants(category.id, ...hidden(context)) },
    Partner: {
      profile: toOne('id', 'partner_profiles', 'partner_id'),
      country: toOne('country_id', 'countries'),
      promocodes: toMany('promocodes', 'partner_id'),
      promocodesCount: loading('id', promocodesCount),
    },
  }
}
