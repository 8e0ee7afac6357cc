// `serve` answers plain requests without Yoga and copies their text from the database's. Nothing may tell that apart.
import { Readable } from 'node:stream'
import fc from 'fast-check'
import { beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { openCore } from '../src/core.js'
import { JsonByteWriter } from '../src/hydrate/bytes/json-byte-writer.js'
import { serve } from '../src/server/serve.js'
import { engines, scratch } from './support/scratch.js'

const TEXTS = ['', 'plain', 'é😀 "quoted" \\ ], null', 'line\nbreak\u0001\u2028', '12', 'null', null]
const NUMBERS = [0, -1, 7, 999_999_999, -2_147_483_648, 2_147_483_648, null]
const pick = (values, n) => values[n % values.length]

const tables = {
  things: {
    columns: {
      id: 'int',
      parent_id: 'int null',
      name: 'varchar(40) null',
      code: 'char(4) null',
      size: 'bigint null',
      flag: 'boolean null',
      price: 'decimal(6,2) null',
      ratio: 'double null',
      seen_at: 'datetime null',
      extra: 'json null',
      state: 'varchar(8) null',
    },
    rows: Array.from({ length: 24 }, (_, n) => ({
      id: n,
      parent_id: n < 2 ? null : n >> 2,
      name: pick(TEXTS, n),
      code: pick(['a', null, 'abcd'], n),
      size: pick(NUMBERS, n + 3),
      flag: pick([true, false, null], n >> 1),
      price: pick(['0.5', '-12', null], n),
      ratio: pick([0.1 + 0.2, 1e21, -1, null], n),
      seen_at: pick(['2024-03-01 08:15:00.12', null], n),
      extra: pick([{ a: ['"]'] }, '[1]', null, 7], n),
      state: pick(['OPEN', null, 'OPEN', 'OPEN', 'OPEN', 'AJAR'], n),
    })),
  },
}
const config = {
  typeDefs: `enum State { OPEN }  type Query { things: [Thing!]!  thing(id: ID!): Thing }
    type Thing @tree { id: ID!  name: String  strict: String!  code: String  size: Int  wide: BigInt  sizeId: ID  flag: Boolean
      price: Decimal  ratio: Float  seenAt: DateTime  extra: JSON  state: State }`,
  types: { Thing: { columns: { strict: 'name', wide: 'size', sizeId: 'size' } } },
  limits: { listSize: 20 },
}

const LEAVES =
  'id name strict code size wide sizeId flag price ratio seenAt extra state __typename childrenCount'.split(' ')
const RELATIONS = ['parent', 'rootAncestor', 'children', 'few: children(limit: 1, offset: 1)', '__proto__: ancestors']
const selection = fc.memo((depth) =>
  fc
    .tuple(
      fc.shuffledSubarray(LEAVES, { minLength: 1, maxLength: 3 }),
      depth <= 1
        ? fc.constant([])
        : fc.uniqueArray(fc.tuple(fc.constantFrom(...RELATIONS), selection()), {
            maxLength: 2,
            selector: ([name]) => name,
          }),
    )
    .map(([leaves, relations]) => `{ ${leaves[0]} ${relations.flat().join(' ')} ${leaves.slice(1).join(' ')} }`),
)
const root = fc.oneof(
  fc.nat(25).map((id) => `thing(id: ${id})`),
  fc.tuple(fc.nat(22), fc.nat(3)).map(([offset, limit]) => `things(offset: ${offset}, limit: ${limit})`),
  fc.constant('things'),
)

// Yoga also logs each error that it masks.
beforeEach(() => {
  vi.spyOn(console, 'error').mockImplementation(() => {})
  return () => vi.restoreAllMocks()
})
const loggedBugs = () =>
  console.error.mock.calls.filter(([text]) => String(text).includes('a bug in the fast path')).map(([, error]) => error)

describe.each(engines)('plain requests on %s', (engine) => {
  const urls = {}
  const cores = {}
  let statements = 0
  beforeAll(async () => {
    const database = await scratch(engine)
    await database.create(tables)
    // A plugin keeps the second server from answering directly.
    const kinds = { direct: { onStatement: () => statements++ }, yoga: { plugins: [{}] } }
    const servers = []
    for (const [kind, more] of Object.entries(kinds)) {
      cores[kind] = await openCore({ ...config, ...more, database: database.url })
      servers.push(await serve(cores[kind], { host: '127.0.0.1', port: 0, dev: false }))
      urls[kind] = servers.at(-1).url
    }
    return () => Promise.all(servers.map((server) => server.close())).then(database.drop)
  })

  async function both(body, accept = '*/*') {
    const [direct, yoga] = await Promise.all(
      [urls.direct, urls.yoga].map(async (url) => {
        const response = await fetch(url, {
          method: 'POST',
          headers: { 'content-type': 'application/json', accept },
          body,
        })
        return {
          status: response.status,
          type: response.headers.get('content-type'),
          body: JSON.stringify(await response.json()),
        }
      }),
    )
    expect(direct).toEqual(yoga)
    return direct
  }

  /** Gives a function that tells what built the first server's last answer. */
  function watch() {
    // The direct handler gives Yoga the body as a stream of a list.
    const spies = [
      vi.spyOn(Readable, 'from'),
      vi.spyOn(cores.direct.fastPath, 'hydrate'),
      vi.spyOn(cores.direct.fastPath, 'write'),
    ]
    return () => {
      const executed = spies[0].mock.calls.some(([source]) => Array.isArray(source))
      const [, hydrated, written] = spies.map(({ mock }) => mock.results.some(({ value }) => value))
      for (const spy of spies) spy.mockClear()
      return executed ? 'Yoga' : hydrated ? 'the hydrator' : written ? 'the byte writer' : 'nothing'
    }
  }

  test.each([
    ['the byte writer', '{ things(limit: 9) { id name price parent { id } children { flag } } }'],
    ['the hydrator', '{ thingsConnection(first: 2) { edges { cursor } } }'],
    ['Yoga', '{ thing(id: 6) { strict } }'],
  ])('%s answers %s', async (expected, query) => {
    const answerer = watch()
    await both(JSON.stringify({ query }))
    expect(answerer()).toBe(expected)
  })

  test('random selections get the same answer from one statement, and only errors need Yoga', async () => {
    const answerer = watch()
    const counts = { Yoga: 0, 'the hydrator': 0, 'the byte writer': 0 }
    const property = fc.asyncProperty(root, selection(3), async (field, fields) => {
      statements = 0
      const { body } = await both(JSON.stringify({ query: `{ ${field} ${fields} }` }))
      const by = answerer()
      expect(statements).toBe(1)
      expect(by === 'Yoga').toBe(body.includes('"errors"'))
      counts[by]++
    })
    await fc.assert(property, { seed: 5, numRuns: 120 })
    expect(loggedBugs()).toEqual([])
    expect(counts.Yoga).toBeGreaterThan(0)
    expect(counts['the byte writer']).toBeGreaterThan(counts['the hydrator'])
  })

  const bug = new TypeError('a bug')
  const fail = () => {
    throw bug
  }

  test('a bug in the byte writer is logged, and Yoga answers', async () => {
    vi.spyOn(JsonByteWriter.prototype, 'run').mockImplementation(fail)
    expect((await both('{"query":"{ thingsCount }"}')).body).toBe('{"data":{"thingsCount":24}}')
    expect(loggedBugs()).toEqual([bug, bug])
  })

  test.each(['write', 'hydrate'])("a bug in the fast path's %s is logged, and the executor answers", async (stage) => {
    vi.spyOn(cores.yoga.fastPath, stage).mockImplementation(fail)
    const response = await fetch(`${urls.yoga}?query={thingsConnection(first:1){nodes{id}}}`)
    expect(await response.json()).toEqual({ data: { thingsConnection: { nodes: [{ id: '0' }] } } })
    expect(loggedBugs()).toEqual([bug])
  })

  test.each([
    ['a bad argument', '{ things(limit: -1) { id } }'],
    ['a null in a required field', '{ thing(id: 6) { strict } }'],
    ['a value that its enum lacks', '{ thing(id: 5) { state } }'],
    ['a list past its limit', '{ things { id } }'],
  ])('%s is not logged as a bug', async (_, query) => {
    expect((await both(JSON.stringify({ query }))).body).toContain('"errors"')
    expect(loggedBugs()).toEqual([])
  })

  test.each([
    'application/json',
    'application/json, text/plain, */*',
    'application/graphql-response+json',
    'application/graphql-response+json, application/json',
    'application/graphql-response+json,application/json;q=0.9',
  ])('accept: %s gets the same media type', async (accept) => {
    const answerer = watch()
    expect((await both('{"query":"{ thingsCount }"}', accept)).body).toBe('{"data":{"thingsCount":24}}')
    expect(answerer()).toBe('the byte writer')
  })

  test.each([
    '{',
    'null',
    '[{"query":"{ thingsCount }"}]',
    '{"query":"{ nothing }"}',
    '{"query":"{ thingsCount }","variables":[]}',
    '{"query":"{ thingsCount }","operationName":"Other"}',
    '{"query":"{ thingsCount }","other":1}',
    '{"query":"query ($id: ID!) { thing(id: $id) { id } }"}',
  ])('the body %s gets the same error', async (body) => {
    expect((await both(body)).body).toContain('"errors"')
  })
})
