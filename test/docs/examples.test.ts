// Runs the examples of the README and docs/ on every engine. Each `##` section starts afresh from the demo.
//
// In a section:
//   sql block that starts with lower-case create, alter, insert or update    runs first
//   graphql block of SDL                                                     extends the demo's schema
//   ts block that starts with types:, queries:, resolvers: or the like:      is merged into the demo's config
//   <!-- engines: postgres, mariadb -->                                      runs on these alone
//   <!-- schema: own -->                                                     has the demo's tables, but not its SDL or config
//
// An operation may start with `# context: JSON` and `# variables: JSON`. The next block is its `data`, as JSON. Where it
// should fail, that block is the response: { "data": null, "errors": [{ "extensions": { "code": "FORBIDDEN" } }] }.
import * as joinery from 'graphql-joinery'
import { createYoga } from 'graphql-yoga'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { seed } from '../../demo/seed.js'
import demo from '../../relations.config.js'
import { viaGraphqlJs } from '../live/clients.js'
import { eventually } from '../operations/support/wait.js'
import { engines, scratch } from '../support/scratch.js'
import { blocksOf, expectAnswer, pages, SUPABASE, sectionsOf, TUTORIAL } from './manual.js'

const sections = pages
  .filter((page) => page !== TUTORIAL && page !== SUPABASE)
  .flatMap(sectionsOf)
  .filter(({ blocks }) => blocks.some(({ kind }) => ['operation', 'sdl', 'config'].includes(kind)))

const bodiesOf = (section, kind) => blocksOf(section, kind).map(({ body }) => body)
const enginesOf = ({ settings }) => settings.engines?.split(/, */)
const evaluate = (code, scope) => new Function(...Object.keys(scope), code)(...Object.values(scope))
const writes = (section) =>
  blocksOf(section, 'setup').length > 0 || bodiesOf(section, 'operation').some((body) => /^mutation\b/m.test(body))

const isPlain = (value) => value?.constructor === Object && !value.kind
function merge(base, more) {
  if (!isPlain(base) || !isPlain(more)) return more
  return { ...base, ...Object.fromEntries(Object.entries(more).map(([key, value]) => [key, merge(base[key], value)])) }
}

async function gatewayOf(section, database) {
  const parts = bodiesOf(section, 'config').map((body) => evaluate(`return { ${body} }`, joinery))
  const config = parts.reduce(merge, section.settings.schema === 'own' ? {} : demo)
  const gateway = await joinery.createGateway({ ...config, database: database.url, typeDefs: bodiesOf(section, 'sdl') })
  onTestFinished(gateway.close)
  return gateway
}

test.each(sections)('$title has only settings that exist', (section) => {
  const { engines: _, schema = 'own', ...unknown } = section.settings
  expect({ schema, ...unknown }).toEqual({ schema: 'own' })
  expect(['sqlite', 'postgres', 'mysql', 'mariadb']).toEqual(expect.arrayContaining(enginesOf(section) ?? []))
})

describe.each(engines)("the manual's examples on %s", (engine) => {
  // For the sections that only read.
  let shared
  beforeAll(async () => {
    shared = await scratch(engine)
    await seed(shared.url)
  })
  afterAll(() => shared?.drop())

  async function databaseOf(section) {
    if (!writes(section)) return shared
    const database = await scratch(engine)
    onTestFinished(database.drop)
    await seed(database.url)
    for (const sql of bodiesOf(section, 'setup')) await database.run(sql)
    return database
  }

  test.each(sections.filter((section) => enginesOf(section)?.includes(engine) ?? true))('$title', async (section) => {
    const gateway = await gatewayOf(section, await databaseOf(section))
    for (const operation of blocksOf(section, 'operation')) {
      const { body: query, variables, context } = operation
      if (/^subscription\b/m.test(query)) {
        const client = await viaGraphqlJs(gateway, query, variables, context)
        await eventually(client.last).toBeDefined()
        expectAnswer(client.last(), operation)
      } else expectAnswer(await gateway.execute({ query, variables, context }), operation)
    }
  })

  test("the README's Yoga server answers the README's first query", async () => {
    const [section] = sections
    const [operation] = blocksOf(section, 'operation')
    let yoga
    evaluate(bodiesOf(section, 'ts')[0].replace(/^import .*/gm, ''), {
      createYoga,
      useJoinery: ({ schema: _, ...config }) =>
        joinery.useJoinery({ ...config, database: shared.url, typeDefs: bodiesOf(section, 'sdl') }),
      createServer: (handler) => ({ listen: () => (yoga = handler) }),
    })
    onTestFinished(() => yoga.dispose())
    const response = await yoga.fetch(`http://localhost/graphql?query=${encodeURIComponent(operation.body)}`)
    expectAnswer(await response.json(), operation)
  })

  if (engine !== 'postgres') return
  test("the README's SQL is what its query runs", async () => {
    const section = sectionsOf('README.md').find((candidate) => blocksOf(candidate, 'sql').length > 0)
    const gateway = await gatewayOf(section, shared)
    const { extensions } = await gateway.execute({ query: bodiesOf(section, 'operation')[0], explain: true })
    const bare = (text) => text.replace(/--.*|\s|"public"\.|"/g, '')
    expect(extensions.joinery.statements.map(({ sql }) => bare(sql))).toEqual(bodiesOf(section, 'sql').map(bare))
  })
})
