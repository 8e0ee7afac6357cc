// Runs the examples of the README and docs/. Each `##` section starts from the demo. Its SQL, SDL and config blocks add
// to that, its operations must succeed, and a JSON block after an operation is that operation's data.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import * as joinery from 'graphql-joinery'
import { describe, expect, onTestFinished, test } from 'vitest'
import { seed } from '../demo/seed.js'
import demo from '../relations.config.js'
import { engines, scratch } from './support/scratch.js'

const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

function kindOf(language, text) {
  if (language === 'graphql') return /^(\{|query|mutation)/.test(text) ? 'operation' : 'sdl'
  if (language === 'ts' && /^(types|resolvers): \{/.test(text)) return 'config'
  return language === 'sql' && text.startsWith('create table') ? 'tables' : language
}

const sections = pages.flatMap((page) =>
  readFileSync(page, 'utf8')
    .split(/^(?=##? )/m)
    .map((text) => ({
      title: `${page}: ${text.split('\n')[0]}`,
      blocks: [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, body]) => ({
        kind: kindOf(language, body),
        body,
      })),
    }))
    .filter(({ blocks }) => blocks.some(({ kind }) => kind === 'operation')),
)

const isPlain = (value) => value?.constructor === Object && !value.kind
function merge(base, more) {
  if (!isPlain(base) || !isPlain(more)) return more
  return { ...base, ...Object.fromEntries(Object.entries(more).map(([key, value]) => [key, merge(base[key], value)])) }
}

describe.each(engines)("the docs' examples on %s", (engine) => {
  test.each(sections)('$title', async ({ blocks }) => {
    const of = (kind) => blocks.filter((block) => block.kind === kind).map(({ body }) => body)
    const database = await scratch(engine)
    onTestFinished(database.drop)
    await seed(database.url)
    for (const sql of of('tables')) await database.run(sql)
    const parts = of('config').map((body) =>
      new Function(...Object.keys(joinery), `return { ${body} }`)(...Object.values(joinery)),
    )
    const gateway = await joinery.createGateway({
      ...parts.reduce(merge, demo),
      database: database.url,
      typeDefs: of('sdl'),
    })
    onTestFinished(gateway.close)

    for (const [index, { kind, body }] of blocks.entries()) {
      if (kind !== 'operation') continue
      const { data, errors } = await gateway.execute({ query: body })
      expect(errors).toBeUndefined()
      for (const value of Object.values(data)) expect([null, []]).not.toContainEqual(value)
      if (blocks[index + 1]?.kind === 'json') expect(data).toEqual(JSON.parse(blocks[index + 1].body))
    }
  })
})

test("the README's SQL is what its query runs on PostgreSQL", async ({ skip }) => {
  if (!engines.includes('postgres')) skip('POSTGRES_URL is not set')
  const { blocks } = sections.find(({ title }) => title.startsWith('README'))
  const [query, sql] = ['operation', 'sql'].map((wanted) => blocks.find(({ kind }) => kind === wanted).body)
  const database = await scratch('postgres')
  onTestFinished(database.drop)
  await seed(database.url)
  const gateway = await joinery.createGateway({ ...demo, database: database.url })
  onTestFinished(gateway.close)
  const { statements } = (await gateway.execute({ query, explain: true })).extensions.joinery
  const bare = (text) => text.replace(/--.*|\s|"public"\.|"/g, '')
  expect(statements.map((statement) => bare(statement.sql))).toEqual([bare(sql)])
})

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)]
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))
  })
  expect(broken.map(([link]) => link)).toEqual([])
})

test('the README lists every page', () => {
  const readme = readFileSync('README.md', 'utf8')
  expect(pages.slice(1).filter((page) => !readme.includes(`](${page})`))).toEqual([])
})
