import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { examples } from '../demo/examples.js'
import { seed } from '../demo/seed.js'
import demo from '../relations.config.js'
import { openCore } from '../src/core.js'
import { serve } from '../src/server/serve.js'
import { codeOf, viaSse } from './live/clients.js'
import { eventually } from './operations/support/wait.js'
import { chromiumPath } from './support/chromium.js'
import { engines, scratch } from './support/scratch.js'

const HTML = { accept: 'text/html,*/*' }
const MARKUP = '<img id="injected" src="x"></script><b id="injected">bold</b>'

const databases = {}
beforeAll(async () => {
  for (const engine of engines) {
    databases[engine] = await scratch(engine)
    await seed(databases[engine].url)
  }
})
afterAll(() => Promise.all(Object.values(databases).map((database) => database.drop())))

/** The address of the demo, with some of its config changed. */
async function start(changes = {}, engine = 'sqlite') {
  const core = await openCore({ ...demo, database: databases[engine].url, ...changes })
  const server = await serve(core, { host: '127.0.0.1', port: 0, dev: false })
  onTestFinished(() => server.close())
  return server.url
}

const settingsAt = async (url) => (await fetch(new URL('graphiql/settings.json', url))).json()

describe('serving GraphiQL', () => {
  test('gives a browser the page, and leaves operations to the API', async () => {
    const url = await start()
    const page = await fetch(url, { headers: HTML })
    expect(page.headers.get('content-security-policy')).toContain("default-src 'none'")
    expect(await page.text()).toContain('graphiql/graphiql.js')
    const answer = await fetch(`${url}?query={__typename}`, { headers: HTML })
    expect(await answer.json()).toEqual({ data: { __typename: 'Query' } })
  })

  test('sends its own files once, and no others', async () => {
    const url = await start()
    const script = new URL('graphiql/graphiql.js', url)
    const first = await fetch(script)
    expect((await first.text()).length).toBeGreaterThan(100_000)
    expect((await fetch(script, { headers: { 'if-none-match': first.headers.get('etag') } })).status).toBe(304)
    expect(await (await fetch(new URL('LICENSES.txt', script))).text()).toMatch(/^graphiql \d/m)
    expect((await fetch(new URL('..%2Fhandler.js', script))).status).toBe(404)
  })

  test('is turned off by graphiql: false', async () => {
    const url = await start({ graphiql: false })
    expect(await (await fetch(url, { headers: HTML })).text()).not.toContain('<html')
    for (const name of ['graphiql.js', 'settings.json']) {
      expect((await fetch(new URL(`graphiql/${name}`, url))).status).toBe(404)
    }
  })

  const guarded = {
    ...demo.types,
    User: { ...demo.types.User, policy: () => ({ id: { gt: 30 } }), fieldPolicy: { name: () => false } },
  }
  test.each([
    ['a plain schema', {}],
    ['policies', { types: guarded }],
    ['tight limits', { limits: { depth: 2, listSize: 2 } }],
  ])('makes examples that run from %s', async (_, changes) => {
    const url = await start({ graphiql: true, ...changes })
    const made = (await settingsAt(url)).examples
    expect(made).toHaveLength(4)
    for (const query of made) {
      const { data, errors } = await (await fetch(`${url}?${new URLSearchParams({ query })}`)).json()
      expect(errors).toBeUndefined()
      expect(Object.values(data)[0].length).toBeGreaterThan(0)
    }
  })

  test('names nothing of the schema or the engine where introspection and explain are off', async () => {
    const url = await start({ graphiql: true, introspection: false, explain: false })
    expect(await settingsAt(url)).toEqual({ examples: ['query Hello {\n  __typename\n}'], introspection: false })
  })
})

describe.runIf(chromiumPath)('GraphiQL in Chromium', () => {
  let browser
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--disable-quic'] })
  })
  afterAll(() => browser?.close())

  async function open(url) {
    const page = await browser.newPage({ viewport: { width: 1500, height: 820 } })
    onTestFinished(() => page.close())
    page.setDefaultTimeout(60_000)
    const problems = []
    page.on('pageerror', (error) => problems.push(error.message))
    page.on('console', (message) => message.type() === 'error' && problems.push(message.text()))
    page.on('request', (request) => {
      if (!request.url().startsWith(new URL(url).origin) && !request.url().startsWith('data:')) {
        problems.push(request.url())
      }
    })
    await page.goto(url)
    await page.locator('.graphiql-query-editor .CodeMirror').waitFor()
    const panel = page.getByRole('complementary', { name: 'SQL' })
    const result = page.locator('.result-window')
    /** Runs the open tab, and waits for a text that its answer holds. */
    const run = async (text) => {
      await page.locator('.graphiql-execute-button').click()
      await result.getByText(text).first().waitFor()
    }
    return { page, panel, result, run, problems }
  }

  test.each(engines)('opens on the examples and shows the SQL of %s, with no other origin', async (engine) => {
    const { page, panel, result, run, problems } = await open(await start({}, engine))
    expect(await page.getByRole('tab').count()).toBe(examples.length)
    await run('"team"')
    expect(await panel.getByRole('status').textContent()).toMatch(/^1 statement · [\d.]+ ms$/)
    expect(await panel.locator('pre').textContent()).toMatch(/^select\n +.*posts/ims)
    expect(await panel.getByLabel('Parameters').textContent()).toContain('4500')
    expect(await result.textContent()).not.toContain('extensions')
    // SCREENSHOT=docs/graphiql.png renews the README's picture.
    if (process.env.SCREENSHOT && engine === 'sqlite') await page.screenshot({ path: process.env.SCREENSHOT })

    await page.getByRole('tab', { name: 'Fallback' }).click()
    await run('"postOfTheDay"')
    expect(await panel.textContent()).toContain('Fell back: Post.comments is below an object that a resolver returned.')
    expect(problems).toEqual([])
  })

  test("updates the live example after another window's write, and unsubscribes at Stop", async () => {
    const database = await scratch('sqlite')
    onTestFinished(database.drop)
    await seed(database.url)
    const url = await start({ database: database.url, limits: { subscriptions: 1 } })
    const [reader, writer] = [await open(url), await open(url)]
    await reader.page.getByRole('tab', { name: 'Live' }).click()
    await reader.run('"commentsCount"')
    expect(await reader.result.textContent()).not.toContain('"Hello"')
    await writer.page.getByRole('tab', { name: 'Write' }).click()
    await writer.run('"createPost"')
    await reader.result.getByText('"Hello"').waitFor()

    const anotherAnswer = async () => {
      const other = await viaSse(url, 'subscription { tagsCount }')
      await eventually(other.last).toBeDefined()
      return codeOf(other.last()) ?? 'data'
    }
    expect(await anotherAnswer()).toBe('LIMIT_EXCEEDED')
    await reader.page.getByRole('button', { name: /^Stop/ }).click()
    await eventually(anotherAnswer).toBe('data')
    expect([...reader.problems, ...writer.problems]).toEqual([])
  })

  test('has the explorer and the documentation, and no SQL without explain', async () => {
    const { page, panel, run, problems } = await open(await start({ explain: false, graphiql: true }))
    await run('"data"')
    expect(await panel.count()).toBe(0)
    await page.getByRole('button', { name: 'Show GraphiQL Explorer' }).click()
    await page.locator('.graphiql-explorer-node').getByText('tagsCount', { exact: true }).last().click()
    await page.locator('.graphiql-query-editor').getByText('tagsCount').waitFor()
    await page.getByRole('button', { name: 'Show Documentation Explorer' }).click()
    await page.locator('.graphiql-doc-explorer').getByText('Query', { exact: true }).first().click()
    await page.getByText('Chosen by a resolver').waitFor()
    expect(problems).toEqual([])
  })

  test('shows markup in examples, parameters, answers and descriptions as text', async () => {
    const literal = JSON.stringify(MARKUP)
    const url = await start({
      typeDefs: `extend type Query { ${literal} echo(text: String): String }`,
      resolvers: { ...demo.resolvers, Query: { ...demo.resolvers.Query, echo: (_, { text }) => text } },
      graphiql: { examples: [`{ echo(text: ${literal}) postsCount(where: { title: { eq: ${literal} } }) }`] },
    })
    const { page, panel, run, problems } = await open(url)
    await run('bold')
    expect(await panel.getByLabel('Parameters').textContent()).toContain(literal)
    await page.getByRole('button', { name: 'Show Documentation Explorer' }).click()
    await page.locator('.graphiql-doc-explorer').getByText('Query', { exact: true }).first().click()
    await page.locator('.graphiql-doc-explorer').getByText('bold').waitFor()
    expect(await page.locator('#injected').count()).toBe(0)
    expect(problems).toEqual([])
  })
})
