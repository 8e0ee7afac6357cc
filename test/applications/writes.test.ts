// Rules, hooks, bulk writes, upserts and transactions, by example.
import { sql } from 'graphql-joinery'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { proxyTo } from '../operations/support/proxy.js'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { reset, snapshot } from '../writes/world.js'
import { ADA, ask, BO, blog, codeOf, log, refusal, tables, typeDefs, types, withRules } from './blog.js'

describe.each(engines)('on %s', (engine) => {
  const app = fixture(engine, blog)
  beforeEach(() => reset(app.database, tables))

  const notes = async () => (await app.database.rows('select note from events order by id')).map(({ note }) => note)
  async function write(field, { as = ADA, on = app.gateway, variables } = {}) {
    const { data, errors } = await ask(
      on,
      field.startsWith('mutation') ? field : `mutation { ${field} }`,
      as,
      variables,
    )
    expect(errors).toBeUndefined()
    return Object.values(data)[0]
  }
  /** It must change nothing, and tell nothing of a hidden row. Returns the message. */
  async function refuse(code, field, { as = ADA, on = app.gateway } = {}) {
    const before = await snapshot(app.database, tables)
    const answer = await ask(on, `mutation { ${field} }`, as)
    expect(codeOf(answer), JSON.stringify(answer)).toBe(code)
    expect(JSON.stringify(answer)).not.toMatch(/embargoed|classified|@example/i)
    expect(await snapshot(app.database, tables)).toEqual(before)
    return answer.errors[0].message
  }

  describe('rules', () => {
    test('an input has only its fields, less what set gives, and an operation that is left out is off', () => {
      const fieldsOf = (type) => Object.keys(app.gateway.schema.getType(type).getFields())
      expect(fieldsOf('CommentCreate')).toEqual(['body', 'article'])
      expect(fieldsOf('ArticleUpdate')).toEqual(['title', 'views', 'price', 'comments', 'tags'])
      expect(fieldsOf('ArticleIncrement')).toEqual(['views', 'price'])
      expect(fieldsOf('Mutation').filter((name) => /Tag$|User/.test(name))).toEqual([
        'createTag',
        'upsertTag',
        'updateTag',
      ])
    })

    test('set fills columns from the context, the input and SQL', async () => {
      expect(
        await write('createArticle(input: { title: "Kamut" }) { slug editedAt author { name } }', { as: BO }),
      ).toEqual({
        slug: 'kamut',
        editedAt: null,
        author: { name: 'bo' },
      })
      const relationsAlone = 'updateArticle(id: 1, input: { tags: { attach: [{ id: 1 }] } }) { editedAt }'
      expect(await write(relationsAlone)).toEqual({ editedAt: expect.stringMatching(/^2.*Z$/) })
    })

    test.each([
      ['FORBIDDEN', 'createArticle(input: { title: "x" }) { id }', {}],
      ['FORBIDDEN', 'updateArticle(id: 99, input: { title: "x" }) { id }', {}],
      ['FORBIDDEN', 'updateArticle(id: 3, input: { title: "x" }) { id }', ADA],
      ['NOT_FOUND', 'updateArticle(id: 4, input: { title: "x" }) { id }', ADA],
      ['FORBIDDEN', 'deleteArticle(id: 3)', ADA],
      ['FORBIDDEN', 'createComment(input: { body: "x", article: { connect: 2 } }) { id }', ADA],
      ['NOT_FOUND', 'createComment(input: { body: "x", article: { connect: 4 } }) { id }', ADA],
      ['FORBIDDEN', 'updateArticle(id: 1, input: { title: "x", comments: { delete: [1, 2] } }) { id }', ADA],
      ['FORBIDDEN', 'updateArticle(id: 1, input: { comments: { connect: [3] } }) { id }', ADA],
      ['NOT_FOUND', 'updateArticle(id: 1, input: { tags: { attach: [{ id: 2 }] } }) { id }', ADA],
      ['CONFLICT', 'upsertTag(by: NAME, input: { name: "staff" }) { id }', ADA],
      ['CONFLICT', 'upsertTag(by: NAME, input: { name: "new", code: "g" }) { id }', ADA],
      [
        'CONFLICT',
        'updateArticle(id: 1, input: { tags: { attach: [{ firstOrCreate: { name: "staff" } }] } }) { id }',
        ADA,
      ],
      ['BAD_USER_INPUT', 'upsertTag(by: CODE, input: { name: "new" }) { id }', ADA],
      ['BAD_USER_INPUT', 'updateArticle(id: 1, input: { views: 1 }, increment: { views: 1 }) { id }', ADA],
      ['BAD_USER_INPUT', 'updateArticle(id: 1, increment: { views: 2147483647 }) { id }', ADA],
    ])('%s: %s', (code, field, as) => refuse(code, field, { as }))

    test('a bulk write takes and counts only the rows that pass, and a restore needs the delete rule', async () => {
      expect(await write('updateArticles(where: { views: { gt: 0 } }, input: { title: "x" }, atMost: 1)')).toBe(1)
      expect(await write('deleteArticles(where: { id: { gt: 0 } }, atMost: 2)')).toBe(2)
      await refuse('FORBIDDEN', 'restoreArticle(id: 1) { id }', { as: BO })
      await refuse('CONFLICT', 'upsertArticle(by: AUTHOR_ID_SLUG, input: { title: "Rye" }) { id }')
      expect(await write('restoreArticle(id: 1) { title }')).toEqual({ title: 'x' })
    })
  })

  describe('hooks', () => {
    const noting = (label) => (event) => log(event.tx, `${label} ${event.row?.views} ${event.input.views}`)

    test('get each row as it was and as it is, and the sum of an increment', async () => {
      const hooks = { before: noting('before'), after: noting('after') }
      const on = await app.open({ types: withRules('Article', { create: hooks, update: hooks, delete: hooks }) })
      await write('createArticle(input: { title: "x", views: 3 }) { id }', { on, as: BO })
      await write('updateArticles(where: { id: { lt: 3 } }, increment: { views: 2 }, atMost: 2)', { on })
      await write('deleteArticle(id: 1)', { on })
      expect(await notes()).toEqual([
        ...['before undefined 3', 'after 3 3', 'before 5 7', 'after 7 7', 'before null 2', 'after 2 2'],
        ...['before 7 undefined', 'after 7 undefined'],
      ])
    })

    test.each(['before', 'after'])(
      'one that throws %s a nested row undoes the field and what hooks wrote',
      async (when) => {
        const quiet = vi.spyOn(console, 'error').mockImplementation(() => {})
        onTestFinished(() => quiet.mockRestore())
        async function hook({ input, tx }) {
          await log(tx, input.body)
          if (input.body === 'spam') throw refusal('No spam.')
          if (input.body === 'clash') await tx.db.updateTable('tags').set({ code: 'classified' }).execute()
        }
        const on = await app.open({ types: withRules('Comment', { create: { [when]: hook } }) })
        const field = (body) =>
          `createArticle(input: { title: "x", comments: { create: [{ body: "fine" }, { body: "${body}" }] } }) { id }`
        expect(await refuse('HOUSE_RULE', field('spam'), { on })).toBe('No spam.')
        await refuse('CONFLICT', field('clash'), { on })
      },
    )
  })

  describe('bulk creates', () => {
    const comments = (count, make) => Array.from({ length: count }, (_, i) => `{ ${make(i)} }`)

    test('go in by the hundreds where the engine reports keys, and answer in order', async () => {
      const inputs = Array.from({ length: 1_000 }, (_, i) => ({
        body: `c${999 - i}`,
        article: { connect: i % 2 ? 1 : 3 },
      }))
      let statements = 0
      const on = await app.open({ onStatement: () => statements++ })
      statements = 0
      const query = 'mutation ($inputs: [CommentCreate!]!) { createComments(inputs: $inputs) { body article { id } } }'
      const rows = await write(query, {
        on,
        variables: { inputs: inputs.slice(0, engine === 'mysql' ? 50 : undefined) },
      })
      expect(rows).toHaveLength(engine === 'mysql' ? 50 : 1_000)
      expect(rows).toEqual(
        inputs.slice(0, rows.length).map(({ body, article }) => ({ body, article: ids(article.connect)[0] })),
      )
      if (engine !== 'mysql') expect(statements).toBeLessThanOrEqual(40)
    })

    test("a column that some rows leave out gets its default, and a has-many's rows their parent", async () => {
      const inputs = '[{ title: "a" }, { title: "b", status: "draft" }, { title: "c", views: 1 }]'
      expect(await write(`createArticles(inputs: ${inputs}) { slug status views }`)).toEqual([
        { slug: 'a', status: 'live', views: null },
        { slug: 'b', status: 'draft', views: null },
        { slug: 'c', status: 'live', views: 1 },
      ])
      const create = comments(9, (i) => `body: "${i}"`)
      const field = `updateArticle(id: 1, input: { comments: { create: [${create}] } }) { commentsCount }`
      expect(await write(field)).toEqual({ commentsCount: 11 })
      expect(await write('createArticles(inputs: []) { id }')).toEqual([])
    })

    test.each([
      ['FORBIDDEN', 'Comments', (i) => `body: "x", article: { connect: ${i === 6 ? 2 : 1} }`],
      ['NOT_FOUND', 'Comments', (i) => `body: "x", article: { connect: ${i === 6 ? 4 : 1} }`],
      ['BAD_USER_INPUT', 'Comments', (i) => `body: "${'x'.repeat(i === 6 ? 41 : 1)}", article: { connect: 1 }`],
      ['CONFLICT', 'Tags', (i) => `name: "t${i === 6 ? 0 : i}"`],
    ])('a row in the middle that is %s is named, and none is written', async (code, type, make) => {
      expect(await refuse(code, `create${type}(inputs: [${comments(12, make)}]) { id }`)).toContain('inputs.6')
    })
  })

  test("upserts apply in turn, by a key that set completes, and an existing row gets only update's fields", async () => {
    const inputs = '[{ title: "RYE", status: "draft" }, { title: "Oats", views: 1 }, { title: "OATS" }]'
    const [rye, oats, again] = await write(
      `upsertArticles(by: AUTHOR_ID_SLUG, inputs: ${inputs}) { id title status views }`,
    )
    expect(rye).toEqual({ id: '1', title: 'RYE', status: 'live', views: 5 })
    expect(oats).toEqual({ id: expect.not.stringMatching(/^5$/), title: 'OATS', status: 'live', views: 1 })
    expect(again).toEqual(oats)
  })

  test('an upsert by a key that showWhen hides is CONFLICT', async () => {
    const on = await app.open({ types: withRules('User', { create: {}, update: {} }) })
    const upsert = (email) => `upsertUser(by: EMAIL, input: { name: "new", email: "${email}@example.com" }) { id }`
    await refuse('CONFLICT', upsert('bo'), { on })
    expect(await write(upsert('ada'), { on })).toEqual({ id: '1' })
  })

  test('increment counts null as 0, and adds decimals exactly', async () => {
    const add = 'updateArticle(id: 2, increment: { views: -2, price: "0.10" }) { views price }'
    for (const _ of [1, 2]) await write(add)
    expect(await write(add)).toEqual({ views: -6, price: '0.30' })
  })

  test('firstOrCreate leaves an existing row unchanged, and makes a missing one once', async () => {
    const links = ['name: "other", code: "g"', 'name: "new"', 'name: "new"'].map(
      (row) => `{ firstOrCreate: { ${row} } }`,
    )
    const field = `updateArticle(id: 1, input: { tags: { sync: [${links}] } }) { tags { name } }`
    expect(await write(field)).toEqual({ tags: [{ name: 'grain' }, { name: 'new' }] })
  })

  describe('a transaction of your own', () => {
    const codeFrom = (promise) =>
      promise.then(
        () => 'written',
        (error) => error.extensions?.code ?? error.message,
      )

    test('is one with its load, and afterCommit follows only a commit', async () => {
      const announced = []
      const publish = (_, { id, fail }, { joinery }, info) =>
        joinery.transaction(async (tx) => {
          await tx.update('Article', id, { status: 'live' }, { trusted: true })
          await log(tx, 'published')
          tx.afterCommit(() => announced.push(id))
          if (fail) throw refusal('Not today.')
          return tx.load(info, { where: { id: { eq: id } } })
        })
      const on = await app.open({
        typeDefs: [typeDefs, 'type Mutation { publish(id: ID!, fail: Boolean): Article! }'],
        resolvers: { Mutation: { publish } },
      })
      await refuse('HOUSE_RULE', 'publish(id: 2, fail: true) { id }', { on })
      await refuse('NOT_FOUND', 'publish(id: 4) { id }', { on })
      expect(await write('publish(id: 2) { status author { name } }', { on })).toEqual({
        status: 'live',
        author: { name: 'ada' },
      })
      expect([announced, await notes()]).toEqual([['2'], ['published']])
    })

    test('obeys the rules, which trusted lifts for one row, and goes on after a refusal that it catches', async () => {
      const trusted = { trusted: true }
      const outcomes = await app.gateway.transaction(ADA, async (tx) => [
        await codeFrom(tx.update('Article', 3, { title: 'x' })),
        await codeFrom(tx.update('Article', 1, { status: 'draft' })),
        await codeFrom(tx.update('Article', 3, { title: 'x', comments: { delete: [3] } }, trusted)),
        await codeFrom(tx.update('Article', 1, { title: 'y', comments: { delete: [2] } }, trusted)),
        await codeFrom(tx.create('Tag', { name: 'grain' })),
        await codeFrom(tx.create('User', { name: 'di' })),
        await codeFrom(tx.create('Tag', { nmae: 'x' })),
        await tx.create('User', { name: 'di', email: 'di@example.com' }, trusted),
        await tx.delete('Comment', 1),
      ])
      expect(outcomes).toEqual([
        ...['FORBIDDEN', 'FORBIDDEN', 'written', 'FORBIDDEN', 'CONFLICT', 'FORBIDDEN', 'BAD_USER_INPUT'],
        { id: expect.any(String), name: 'di', email: 'di@example.com' },
        { id: '1', body: 'mine' },
      ])
      expect(await app.database.rows('select title from articles where id in (1, 3) order by id')).toEqual([
        { title: 'Rye' },
        { title: 'x' },
      ])
    })

    test('cannot be used once it has ended', async () => {
      const tx = await app.gateway.transaction(ADA, (handle) => handle)
      await expect(tx.create('Tag', { name: 'late' })).rejects.toThrow()
      await expect(sql`delete from comments`.execute(tx.db)).rejects.toThrow('has ended')
      expect(await app.data('{ tagsCount }')).toEqual({ tagsCount: 1 })
    })
  })

  test.skipIf(engine === 'sqlite')(
    'a connection that is lost halfway leaves nothing, even if a hook catches that',
    async () => {
      const proxy = await proxyTo(app.database.url)
      async function before({ input, tx }) {
        if (input.name === 'b') proxy.cut()
        await log(tx, input.name).catch(() => {})
      }
      const on = await app.open({ database: proxy.url, types: withRules('Tag', { create: { before } }) })
      await refuse('DATABASE_UNAVAILABLE', 'createTags(inputs: [{ name: "a" }, { name: "b" }, { name: "c" }]) { id }', {
        on,
      })
      expect(await write('createTag(input: { name: "a" }) { name }', { on })).toEqual({ name: 'a' })
    },
  )

  describe('at once, on two instances', () => {
    async function together(count, fieldFor) {
      const other = await app.open({ types })
      return Promise.all(
        Array.from({ length: count }, (_, i) => write(fieldFor(i), { on: i % 2 ? other : app.gateway })),
      )
    }

    test('50 increments add 50', async () => {
      const fieldFor = (i) =>
        i % 5
          ? 'updateArticle(id: 2, increment: { views: 1 }) { views }'
          : 'updateArticles(where: { id: { lt: 3 } }, increment: { views: 1 }, atMost: 2)'
      await together(50, fieldFor)
      expect(await app.database.rows('select views from articles where id < 3 order by id')).toEqual([
        { views: 15 },
        { views: 50 },
      ])
    })

    test('upserts and firstOrCreates all succeed, and make one row for each key', async () => {
      await together(24, (i) => {
        const [a, b] = (i % 8 < 4 ? ['a', 'b'] : ['b', 'a']).map((name) => `{ name: "${name}", uses: ${i} }`)
        const tags = `tags: { attach: [{ firstOrCreate: ${a} }, { firstOrCreate: ${b} }] }`
        return [
          `upsertTag(by: NAME, input: ${a}) { id }`,
          `createArticle(input: { title: "t${i}", ${tags} }) { id }`,
          `upsertTags(by: NAME, inputs: [${a}, ${b}]) { id }`,
          `upsertArticle(by: AUTHOR_ID_SLUG, input: { title: "same", ${tags} }) { id }`,
        ][i % 4]
      })
      const query =
        '{ tags(orderBy: [{ name: ASC }]) { name }  articles(where: { title: { eq: "same" } }) { tagsCount } }'
      expect(await app.data(query)).toEqual({
        tags: [{ name: 'a' }, { name: 'b' }, { name: 'grain' }],
        articles: [{ tagsCount: 2 }],
      })
    })
  })
})
