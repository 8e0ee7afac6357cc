import { hasMany, sql } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { adviceOn } from '../../src/cli/advice.js'
import { openCore } from '../../src/core.js'
import { starter } from '../startup/start.js'
import { engines } from '../support/scratch.js'
import { tables, typeDefs, types, withRules } from './blog.js'

const yes = () => true
const rule = (kind, changes) => ({ types: withRules('Article', { [kind]: changes }) })
const article = (changes) => ({ types: { ...types, Article: { ...types.Article, ...changes } } })

describe.each(engines)('on %s', (engine) => {
  const app = starter(engine, tables)

  test.each([
    [/create\.fields.*"titel".*Did you mean "title"/, rule('create', { fields: ['titel'] })],
    [/update\.fields.*"id".*cannot write/, rule('update', { fields: ['id'] })],
    [/set\.autor_id.*Did you mean "author_id"/, rule('create', { set: { autor_id: yes } })],
    [/set\.id.*key/, rule('update', { set: { id: yes } })],
    [/set\.slug.*must be a function/, rule('create', { set: { slug: sql`'x'` } })],
    [/polcy.*Did you mean "policy"/, rule('delete', { polcy: yes })],
    [/delete\.policy.*must be a function/, rule('delete', { policy: undefined })],
    [/delete\.fields.*not a known key/, rule('delete', { fields: [] })],
    [/craete.*Did you mean "create"/, article({ mutations: { craete: true } })],
    [/showwhen.*Did you mean "showWhen"/, article({ showwhen: {} })],
    [/showWhen\.veiws.*Did you mean "views"/, article({ showWhen: { veiws: yes } })],
    [/showWhen\.title.*null/, article({ showWhen: { title: yes } })],
    [/showWhen\.author /, article({ showWhen: { author: yes } })],
    [/wher .*Did you mean "where"/, article({ relations: { comments: hasMany('Comment', { wher: yes }) } })],
    [/queries\.artciles.*Did you mean "articles"/, { queries: { artciles: () => ({}) } }],
    [/queries\.articles.*resolver/, { queries: { articles: () => ({}) }, resolvers: { Query: { articles: yes } } }],
    [/sesion.*Did you mean "session"/, { sesion: yes }],
  ])('start-up stops with %s', async (message, config) => {
    expect(await app.refusal({ typeDefs, types, ...config })).toMatch(message)
  })

  test.skipIf(engine === 'postgres')('session stops start-up', async () => {
    expect(await app.refusal({ typeDefs, types, session: () => ({}) })).toMatch(/session.*PostgreSQL/)
  })

  test.each([
    ['a misspelt key', { wehre: { id: { eq: 1 } } }],
    ['a filter without where', { id: { eq: 1 } }],
    ['nothing', undefined],
    ['false', false],
  ])('a function in queries that returns %s shows no row', async (_, answer) => {
    const gateway = await app.start({ typeDefs, types, queries: { articles: () => answer } })
    const { data } = await gateway.execute({ query: '{ articles { id } }' })
    expect(data?.articles ?? []).toEqual([])
  })

  test('check warns of the writes that all readers of a type with a policy may make', async () => {
    const core = await openCore({ database: app.database.url, typeDefs, types })
    await core.runtime.database.close()
    expect(adviceOn(core).map(({ message }) => message)).toEqual([expect.stringMatching(/^Tag .* create, update it/)])
  })
})
