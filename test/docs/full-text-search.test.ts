// Pages through each engine's search of the how-to, which a fixed answer in the manual cannot show.

import * as joinery from 'graphql-joinery'
import { expect, onTestFinished, test } from 'vitest'
import { seed } from '../../demo/seed.js'
import demo from '../../relations.config.js'
import { familyOf } from '../support/engines.js'
import { engines, scratch } from '../support/scratch.js'
import { blocksOf, sectionsOf } from './manual.js'

const PAGE = `query ($after: String) {
  page: searchConnection(text: "guide", first: 10, after: $after) { nodes { id } pageInfo { hasNextPage endCursor } }
}`

test.each(engines)('cursors follow the rank of a full-text search on %s', async (engine) => {
  const section = sectionsOf('docs/how-to/full-text-search.md').find(({ settings }) =>
    settings.engines?.includes(engine),
  )
  const [setup, typeDefs, config] = ['setup', 'sdl', 'config'].map((kind) => blocksOf(section, kind)[0].body)
  const database = await scratch(engine)
  onTestFinished(database.drop)
  await seed(database.url)
  await database.run(setup)
  await database.run("update posts set title = 'Guide, guide, guide' where id in (101, 201)")
  const { queries } = new Function(...Object.keys(joinery), `return { ${config} }`)(...Object.values(joinery))
  const gateway = await joinery.createGateway({ ...demo, database: database.url, typeDefs, queries })
  onTestFinished(gateway.close)

  const { search } = (await gateway.execute({ query: '{ search(text: "guide") { id } }' })).data
  expect(search.length).toBeGreaterThan(30)
  expect(new Set(search.slice(0, 2).map(({ id }) => id))).toEqual(new Set(['101', '201']))
  const paged = []
  for (let info = { hasNextPage: true }; info.hasNextPage && paged.length <= search.length; ) {
    const { data, errors } = await gateway.execute({ query: PAGE, variables: { after: info.endCursor } })
    expect(errors).toBeUndefined()
    paged.push(...data.page.nodes)
    info = data.page.pageInfo
  }
  expect(paged).toEqual(search)
})

test.each(engines.filter((engine) => familyOf(engine) === 'mysql'))(
  'a page can select its MATCH score on %s',
  async (engine) => {
    const database = await scratch(engine)
    onTestFinished(database.drop)
    await database.run('create table notes (id int primary key, body text, fulltext (body))')
    await database.run("insert into notes values (1, 'dovetail'), (2, 'mortise'), (3, 'tenon')")
    const matches = (row, { args }) => joinery.sql`match (${row.ref('body')}) against (${args.text}) > 0`
    const gateway = await joinery.createGateway({
      database: database.url,
      typeDefs: 'type Query { notes: [Note!]! } type Note { id: Int!  matches(text: String!): Boolean! }',
      types: { Note: { computed: { matches } } },
    })
    onTestFinished(gateway.close)
    expect(await gateway.execute({ query: '{ notes(limit: 2) { matches(text: "mortise") } }' })).toEqual({
      data: { notes: [{ matches: false }, { matches: true }] },
    })
  },
)
