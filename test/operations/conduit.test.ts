// Runs examples/conduit as `npm run conduit` does, and uses it over HTTP. Each test goes on from those before it.
import { execFileSync } from 'node:child_process'
import { resolve } from 'node:path'
import jwt from 'jsonwebtoken'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { blocksOf, expectAnswer, sectionsOf } from '../docs/manual.js'
import { scratch } from '../support/scratch.js'
import { launch } from './support/serve.js'

const PASSWORD = 'correct horse'
const example = (name) => resolve('examples/conduit', name)
const database = {}
const server = {}
const tokens = {}

const headersOf = (token) => ({ 'x-joinery-explain': '1', ...(token && { authorization: `Bearer ${token}` }) })

/** Every query of this file passes through here, and must be one statement. */
async function ask(user, query) {
  const response = await server.ask(query, { headers: headersOf(tokens[user]) })
  if (query.startsWith('{')) expect(response.extensions.joinery.statements, query).toHaveLength(1)
  return response
}

async function data(user, query) {
  const response = await ask(user, query)
  expect(response.errors, query).toBeUndefined()
  return response.data
}

const write = async (user, field) => Object.values(await data(user, `mutation { ${field} }`))[0]
const refusal = async (user, field) => (await ask(user, `mutation { ${field} }`)).errors?.[0].extensions.code
const signUp = (name, email = `${name}@example.com`, password = PASSWORD) =>
  `signUp(username: "${name}", email: "${email}", password: "${password}")`
const article = (title, more = '') => `createArticle(input: { title: "${title}", description: "", body: "" ${more} })`
const tagged = (...names) => `[${names.map((name) => `{ firstOrCreate: { name: "${name}" } }`)}]`

beforeAll(async () => {
  Object.assign(database, await scratch('sqlite'))
  const env = { CONDUIT_DB: database.url.replace('sqlite:', '') }
  execFileSync(process.execPath, [example('create-tables.mjs')], { env })
  Object.assign(server, await launch({ file: example('relations.config.ts') }, { env }))
  for (const name of ['ada', 'milo']) tokens[name] = await write(null, signUp(name))
})
afterAll(async () => {
  await server.stop?.()
  await database.drop?.()
})

test("the README's operations get the README's answers", async () => {
  const operations = sectionsOf(example('README.md')).flatMap((section) => blocksOf(section, 'operation'))
  expect(operations).toHaveLength(2)
  for (const operation of operations) expectAnswer(await ask('ada', operation.body), operation)
})

test('a password is stored salted and hashed, and only the right one logs in', async () => {
  const hashes = (await database.rows('select password_hash from users')).map((row) => row.password_hash)
  expect(new Set(hashes).size).toBe(2)
  for (const hash of hashes) expect(hash).toMatch(/^[\da-f]{32}:[\da-f]{64}$/)

  tokens.again = await write(null, `logIn(email: "Milo@example.com", password: "${PASSWORD}")`)
  expect(await data('again', '{ me { username } }')).toEqual({ me: { username: 'milo' } })
  expect(await refusal(null, 'logIn(email: "milo@example.com", password: "wrong horse")')).toBe('UNAUTHENTICATED')
  expect(await refusal(null, `logIn(email: "nobody@example.com", password: "${PASSWORD}")`)).toBe('UNAUTHENTICATED')
})

test.each([
  ['a name that is taken', signUp('Ada', 'other@example.com'), 'CONFLICT'],
  ['a malformed email', signUp('yuri', 'yuri'), 'BAD_USER_INPUT'],
  ['a short password', signUp('yuri', undefined, 'short'), 'BAD_USER_INPUT'],
])('signing up with %s is refused', async (_, field, code) => {
  expect(await refusal(null, field)).toBe(code)
  expect(await database.rows('select id from users')).toHaveLength(2)
})

test('a token that is signed with another key gets status 401', async () => {
  const token = jwt.sign({}, 'another secret', { subject: '1', audience: 'conduit' })
  expect((await server.post('{ me { id } }', { headers: headersOf(token) })).status).toBe(401)
})

test('an email shows only to its owner, in filters too', async () => {
  const query = `{
    profile(username: "ada") { email }
    articlesCount(where: { author: { email: { startsWith: "ada" } } })
  }`
  expect(await data('ada', query)).toEqual({ profile: { email: 'ada@example.com' }, articlesCount: 1 })
  for (const user of ['milo', null])
    expect(await data(user, query)).toEqual({ profile: { email: null }, articlesCount: 0 })
})

test('users edit their profiles', async () => {
  expect(await write('milo', 'updateUser(id: 2, input: { bio: "Turner" }) { bio }')).toEqual({ bio: 'Turner' })
  expect(await refusal('milo', 'updateUser(id: 2, input: { username: "ada" }) { id }')).toBe('CONFLICT')
})

test('an article gets its author, slug and tags, and its author edits it', async () => {
  const selection = '{ id slug author { username } tags { id name } }'
  const created = await write(
    'milo',
    article('Green wood!', `tags: { attach: ${tagged('wood', 'lathe')} }`) + selection,
  )
  expect(created).toEqual({
    id: '2',
    slug: expect.stringMatching(/^green-wood-\w{8}$/),
    author: { username: 'milo' },
    tags: [
      { id: '1', name: 'wood' },
      { id: '2', name: 'lathe' },
    ],
  })

  await database.run("update articles set updated_at = '2020-01-01 00:00:00'")
  const input = `{ body: "Turn it wet.", tags: { sync: ${tagged('bowls', 'wood')} } }`
  const { updatedAt } = await write('milo', `updateArticle(id: 2, input: ${input}) { updatedAt }`)
  expect(updatedAt).not.toMatch(/^2020/)
  expect(await data(null, `{ article(slug: "${created.slug}") { body } tags { name articlesCount } }`)).toEqual({
    article: { body: 'Turn it wet.' },
    tags: [
      { name: 'wood', articlesCount: 2 },
      { name: 'bowls', articlesCount: 1 },
      { name: 'lathe', articlesCount: 0 },
    ],
  })
})

test('the feed, `following` and `favorited` are those of the viewer', async () => {
  const query = '{ me { id } feed { title } feedCount articles { favorited favoritedByCount author { following } } }'
  const articles = (favorited, following, count) => [
    { favorited: false, favoritedByCount: 0, author: { following: false } },
    { favorited, favoritedByCount: count, author: { following } },
  ]
  const links = (verb) => `{ followees: { ${verb}: [{ id: 1 }] }, favorites: { ${verb}: [{ id: 1 }] } }`
  const empty = { feed: [], feedCount: 0 }

  await write('milo', `updateUser(id: 2, input: ${links('attach')}) { id }`)
  expect(await Promise.all(['milo', 'ada', null].map((user) => data(user, query)))).toEqual([
    { me: { id: '2' }, feed: [{ title: 'Dovetails' }], feedCount: 1, articles: articles(true, true, 2) },
    { me: { id: '1' }, ...empty, articles: articles(true, false, 2) },
    { me: null, ...empty, articles: articles(false, false, 2) },
  ])
  await write('milo', `updateUser(id: 2, input: ${links('detach')}) { id }`)
  expect(await data('milo', query)).toEqual({ me: { id: '2' }, ...empty, articles: articles(false, false, 1) })
  expect(await refusal('milo', 'updateUser(id: 2, input: { followees: { attach: [{ id: 2 }] } }) { id }')).toBe(
    'BAD_USER_INPUT',
  )
})

test('articles are listed by author and by who favorited them, and paged', async () => {
  const { first, ...lists } = await data(
    'ada',
    `{
      byMilo: articles(where: { author: { username: { eq: "milo" } } }) { id }
      adas: articles(where: { favoritedBy: { some: { username: { eq: "ada" } } } }) { id }
      unread: articles(where: { favorited: { eq: false } }) { id }
      first: articlesConnection(first: 1) { nodes { id } pageInfo { endCursor } }
    }`,
  )
  expect(lists).toEqual({ byMilo: [{ id: '2' }], adas: [{ id: '1' }], unread: [{ id: '2' }] })
  const { next } = await data(
    null,
    `{ next: articlesConnection(after: "${first.pageInfo.endCursor}") { nodes { id } } }`,
  )
  expect([first.nodes, next.nodes]).toEqual([[{ id: '2' }], [{ id: '1' }]])
})

test('anyone who has logged in comments', async () => {
  await write('milo', 'createComment(input: { body: "Pins first.", article: { connect: 1 } }) { id }')
  expect(await data(null, '{ articles(offset: 1) { comments { body author { username } } } }')).toEqual({
    articles: [{ comments: [{ body: 'Pins first.', author: { username: 'milo' } }] }],
  })
})

test.each([
  [null, `${article('Spam')} { id }`],
  [null, 'createComment(input: { body: "Spam", article: { connect: 1 } }) { id }'],
  [null, 'createTag(input: { name: "spam" }) { id }'],
  [null, 'updateUser(id: 1, input: { bio: "Spam" }) { id }'],
  [null, 'deleteArticles(where: { id: { gt: 0 } }, atMost: 9)'],
  ['milo', 'updateUser(id: 1, input: { followees: { attach: [{ id: 2 }] } }) { id }'],
  ['milo', `updateArticle(id: 1, input: { tags: { sync: ${tagged('spam')} } }) { id }`],
  ['milo', 'deleteArticle(id: 1)'],
  ['ada', 'deleteComment(id: 1)'],
])('%s may not %s', async (user, field) => {
  const tables = ['users', 'follows', 'articles', 'tags', 'article_tag', 'comments']
  const stored = () => Promise.all(tables.map((table) => database.rows(`select * from ${table}`)))
  const before = await stored()
  expect(await refusal(user, field)).toBe('FORBIDDEN')
  expect(await stored()).toEqual(before)
})

test('authors delete their comments and articles', async () => {
  expect(await write('milo', 'deleteComment(id: 1)')).toBe('1')
  expect(await write('ada', 'deleteArticles(where: { id: { gt: 0 } }, atMost: 9)')).toBe(1)
  expect(await data('ada', '{ articles { id } me { favoritesCount } }')).toEqual({
    articles: [{ id: '2' }],
    me: { favoritesCount: 0 },
  })
  expect(server.log()).not.toMatch(/warning|^\s+at /im)
})
