// Runs examples/federation as its README does, on two engines where there are servers.
import { execFile, spawn } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { launch } from '../operations/support/serve.js'
import { engines, scratch } from '../support/scratch.js'

const example = (name) => resolve('examples/federation', name)
const pair = ['postgres', 'mysql'].map((engine) => (engines.includes(engine) ? engine : 'sqlite'))

describe(`accounts on ${pair[0]} and reviews on ${pair[1]}`, () => {
  const cleanUps = []
  let url
  const ask = async (query) =>
    (
      await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ query }),
      })
    ).json()

  beforeAll(async () => {
    const databases = await Promise.all(pair.map(scratch))
    cleanUps.push(...databases.map(({ drop }) => drop))
    const env = { ACCOUNTS_URL: databases[0].url, REVIEWS_URL: databases[1].url }
    await promisify(execFile)(process.execPath, [example('seed.mjs')], { env })
    const subgraphs = await Promise.all(
      ['accounts', 'reviews'].map(async (name) => {
        const server = await launch({ file: example(`${name}/relations.config.ts`) }, { env })
        cleanUps.push(server.stop)
        return `${name}=${server.url}`
      }),
    )
    const gateway = spawn(process.execPath, [example('gateway.mjs'), ...subgraphs], {
      env: { PORT: '0' },
      stdio: ['ignore', 'pipe', 'inherit'],
    })
    cleanUps.push(() => gateway.kill('SIGKILL'))
    for await (const text of gateway.stdout.iterator({ destroyOnReturn: false })) {
      url = /http:\S+/.exec(text)?.[0]
      if (url) break
    }
  })
  afterAll(async () => {
    for (const cleanUp of cleanUps.reverse()) await cleanUp()
  })

  test("the README's request gets the README's answer", async () => {
    const readme = readFileSync(example('README.md'), 'utf8')
    const [request, answer] = [/-d '(.*)'/, /```json(.*)```/s].map((pattern) => JSON.parse(pattern.exec(readme)[1]))
    expect(await ask(request.query)).toEqual(answer)
  })

  test("a query crosses back and forth, with each subgraph's own filters", async () => {
    const query = `{
      reviews(where: { author: { reviews: { count: { eq: 2 } } } }) { stars author { name reviewsCount } }
      users(where: { name: { eq: "Milo" } }) { reviewsConnection { nodes { author { name } } } }
    }`
    expect(await ask(query)).toEqual({
      data: {
        reviews: [5, 3].map((stars) => ({ stars, author: { name: 'Ada', reviewsCount: 2 } })),
        users: [{ reviewsConnection: { nodes: [{ author: { name: 'Milo' } }] } }],
      },
    })
  })
})
