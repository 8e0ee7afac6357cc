// Cached plans and resolvers that are called in place give what graphql-js's executor gives, at each entry point.
import { execute, parse } from 'graphql'
import { createGateway, useJoinery } from 'graphql-joinery'
import { createYoga } from 'graphql-yoga'
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { openCore } from '../../src/core.js'
import { FastPath } from '../../src/execute/fast-path.js'
import { serve } from '../../src/server/serve.js'
import { seededDice, seeds } from '../oracle/dice.js'
import { engines, scratch } from '../support/scratch.js'
import { config, randomQuery, randomRequest, tables } from './application.js'

const QUERIES = 8
const ROUNDS = 3
const AT_ONCE = 4

/** The context of each request that is sent over HTTP, by a header. Each can be taken once. */
const contexts = new Map()
let sent = 0
function context({ request }) {
  const id = request.headers.get('x-request')
  const found = contexts.get(id)
  if (!contexts.delete(id)) throw new Error('The context factory was called twice.')
  return found
}
const over = (send, url) => async (request) => {
  const { context, ...body } = request
  contexts.set(String(++sent), context)
  const headers = { 'content-type': 'application/json', 'x-request': String(sent) }
  return (await send(url, { method: 'POST', headers, body: JSON.stringify(body) })).json()
}

const ENTRY_POINTS = {
  async 'gateway.execute'(database) {
    const gateway = await createGateway({ ...config, database })
    onTestFinished(gateway.close)
    return gateway.execute
  },
  async serve(database) {
    const server = await serve(await openCore({ ...config, database, context }), {
      host: '127.0.0.1',
      port: 0,
      dev: true,
    })
    onTestFinished(server.close)
    return over(fetch, server.url)
  },
  async useJoinery(database) {
    const plugins = [useJoinery({ ...config, database })]
    const yoga = createYoga({ context, plugins, maskedErrors: false, logging: false })
    onTestFinished(() => yoga.dispose())
    return over(yoga.fetch, 'http://localhost/graphql')
  },
}

/** Of several errors that bubble up to one null, timing decides which are reported. So only that null is compared. */
function comparable(result) {
  const { data, errors = [] } = JSON.parse(JSON.stringify(result))
  const described = errors.map(({ path, message }) => {
    let [value, depth] = [data, 0]
    while (value !== null && depth < path.length) value = value[path[depth++]]
    return `${path.slice(0, depth).join('.')}: ${depth === path.length ? message : 'an error below'}`
  })
  return { data, errors: [...new Set(described)].sort() }
}

/** Rounds of requests, each with the executor's answer and the fields whose resolvers it called. */
async function roundsFor(schema, seed) {
  const d = seededDice(seed)
  const rounds = []
  for (let n = 0; n < QUERIES; n++) {
    const query = randomQuery(d)
    const forms = d.times(2, 2, () => d.int(0, 1e9))
    const one = async ({ viewer, variables }) => {
      const contextValue = { viewer, calls: [] }
      const result = await execute({ schema, document: parse(query), variableValues: variables, contextValue })
      return { query, variables, viewer, expected: comparable(result), called: contextValue.calls }
    }
    for (let round = 0; round < ROUNDS; round++)
      rounds.push(await Promise.all(d.times(AT_ONCE, AT_ONCE, () => one(randomRequest(d, d.pick(forms))))))
  }
  return rounds
}

describe.each(engines)('random viewers and resolvers on %s', (engine) => {
  let url: string
  const rounds = []
  beforeAll(async () => {
    const database = await scratch(engine)
    await database.create(tables)
    url = database.url
    const gateway = await createGateway({ ...config, database: url })
    for (const seed of seeds) rounds.push(...(await roundsFor(gateway.schema, seed + 100 * engines.indexOf(engine))))
    await gateway.close()
    return database.drop
  })

  test.each(Object.keys(ENTRY_POINTS))('%s answers as the executor does', async (name) => {
    const ask = await ENTRY_POINTS[name](url)
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
    const hydrate = vi.spyOn(FastPath.prototype, 'hydrate')
    onTestFinished(() => void vi.restoreAllMocks())

    async function check({ query, variables, viewer, expected, called }) {
      const calls = []
      const result = await ask({ query, variables, context: { viewer, calls } })
      const label = JSON.stringify({ query, variables, viewer })
      expect(comparable(result), label).toEqual(expected)
      // Yoga's executor puts keys in the order in which their values arrive.
      if (name === 'gateway.execute') expect(JSON.stringify(result.data), label).toBe(JSON.stringify(expected.data))
      expect(calls, label).toEqual([...new Set(calls)])
      if (!result.errors) expect(calls.sort(), label).toEqual([...called].sort())
    }
    for (const round of rounds) await Promise.all(round.map(check))

    expect(logged.mock.calls.filter(([text]) => String(text).includes('a bug in the fast path'))).toEqual([])
    const firstValues = new Map()
    const taken = { inPlace: 0, replayed: 0, withOtherValues: 0 }
    for (const [i, [state, { planned, values }]] of hydrate.mock.calls.entries()) {
      const outcome = await hydrate.mock.results[i].value
      if ('data' in outcome && state.context.calls.length > 0) taken.inPlace++
      if (outcome.replays) taken.replayed++
      if (!firstValues.has(planned)) firstValues.set(planned, String(values))
      if (firstValues.get(planned) !== String(values)) taken.withOtherValues++
    }
    for (const [path, count] of Object.entries(taken)) expect(count, path).toBeGreaterThan(5 * seeds.length)
  })
})
