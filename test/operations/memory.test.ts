import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { engines, scratch } from '../support/scratch.js'
import { FRONTS, launch, startServe } from './support/serve.js'
import { codeOf, NEVER } from './support/shop.js'
import { eventually } from './support/wait.js'

const typeDefs = `
  type Query { books: [Book!]!  copies: [Copy!]! }
  type Copy { id: ID!  body: String! }
  type Book { id: ID!  pages: [Page!]!  batched: [Page!]! }
  type Page { id: ID!  body: String!  book: Book  batchedBook: Book }`

const SMALL_HEAP = { node: ['--max-old-space-size=512'] }
const BOOKS = { data: { books: [{ id: '1' }] } }

const aliases = (count, field) => Array.from({ length: count }, (_, i) => `a${i}: ${field}`).join(' ')
const nested = (levels, down, up, leaf) =>
  levels === 1 ? `${down} { ${leaf} }` : `${down} { ${up} { ${nested(levels - 1, down, up, leaf)} } }`

// What is held is the driver's, so one server stands for both of a family.
const drivers = new Map(engines.map((engine) => [familyOf(engine), engine]))

describe.each([...drivers.values()])('on %s, with a heap of 512 MB', { timeout: 600_000 }, (engine) => {
  const database = {}
  const server = {}
  const configWith = (
    timeoutMs,
    rest = '',
  ) => `${rest} database: '${database.url}', typeDefs: ${JSON.stringify(typeDefs)},
    limits: { timeoutMs: ${timeoutMs} }, pool: { acquireTimeoutMs: ${NEVER} },
    types: {
      Book: { relations: { batched: hasMany('Page', { strategy: 'batch' }) } },
      Page: { relations: { batchedBook: belongsTo('Book', { strategy: 'batch' }) } },
    }`
  beforeAll(async () => {
    Object.assign(database, await scratch(engine))
    // One book of 10 MB.
    const rows = Array.from({ length: 200 }, (_, id) => ({ id, book_id: 1, body: 'x'.repeat(50_000) }))
    await database.create({
      books: { columns: { id: 'int' }, rows: [{ id: 1 }] },
      pages: { columns: { id: 'int', book_id: 'int references books', body: 'text' }, rows },
    })
    await database.run(
      'create view copies as select p.id * 10 + q.id as id, p.body from pages p, pages q where q.id < 6',
    )
    Object.assign(server, await launch(configWith(NEVER), SMALL_HEAP))
  })
  afterAll(async () => {
    await server.stop?.()
    await database.drop?.()
  })

  // The database builds up to a gigabyte before it gives up, which the timeout may cut short.
  test('one statement that fans out to gigabytes, by nested lists or by aliases, is refused', async () => {
    const { ask } = await startServe(configWith(2_000), SMALL_HEAP)
    for (const selection of [nested(2, 'pages', 'book', 'body'), aliases(200, 'pages { body }')]) {
      expect(['LIMIT_EXCEEDED', 'TIMEOUT']).toContain(codeOf(await ask(`{ books { ${selection} } }`)))
      await eventually(() => ask('{ books { id } }')).toEqual(BOOKS)
    }
  })

  const cases = [
    ['one statement of 110 MB', aliases(11, 'pages { body }')],
    ['gigabytes of nested batches', nested(2, 'batched', 'book', 'body')],
    ['gigabytes of aliased batches', aliases(200, 'batched { body }')],
  ]
  // These grow inside the gateway, whatever the engine.
  if (engine === 'sqlite') {
    cases.push(
      ['gigabytes of small rows in batches', nested(4, 'batched', 'book', 'id')],
      ['gigabytes of batches in both directions', nested(4, 'batched', 'batchedBook', 'id')],
    )
  }

  test.each(cases)('a query for %s is refused by its size', async (_, selection) => {
    const ask = () => server.ask(`{ books { ${selection} } }`)
    const first = await ask()
    expect(codeOf(first)).toBe('LIMIT_EXCEEDED')
    // The request before holds its memory until its last statement ends, and this one may have given way to that.
    const { errors } = first.errors[0].message.includes('other large responses') ? await ask() : first
    expect(errors[0].message).toContain('limits.responseBytes')
    expect(await server.ask('{ books { id } }')).toEqual(BOOKS)
  })

  const atOnce = (count, query) => Promise.all(Array.from({ length: count }, () => server.ask(query)))

  test('results of 60 MB, which together pass the heap, are each whole or refused', async () => {
    const results = await atOnce(10, '{ copies { body } }')
    const whole = results.filter(({ errors }) => !errors)
    expect(whole.length).toBeGreaterThan(0)
    for (const { data } of whole) expect([data.copies.length, data.copies[1_199].body.length]).toEqual([1_200, 50_000])
    for (const result of results.filter(({ errors }) => errors)) expect(codeOf(result)).toBe('LIMIT_EXCEEDED')
    expect(await server.ask('{ books { id } }')).toEqual(BOOKS)
  })

  test('responses that fit side by side are all answered, after any that were refused', async () => {
    const results = await atOnce(5, '{ books { batched { body } } }')
    expect(results.map(({ data }) => data.books[0].batched.length)).toEqual(Array(5).fill(200))
  })

  test.runIf(engine === 'sqlite')('fan-outs through loaders are refused side by side', async () => {
    const wide = `{ books { batched { batchedBook { batched { ${aliases(3, 'batchedBook { batched { id } }')} } } } } }`
    expect((await atOnce(5, wide)).map(codeOf)).toEqual(Array(5).fill('LIMIT_EXCEEDED'))
    expect(await server.ask('{ books { id } }')).toEqual(BOOKS)
  })

  test.runIf(engine === 'sqlite').each(FRONTS)(
    'responses that nobody reads stay off the heap, %s',
    async (_, front) => {
      const { post, ask } = await startServe(configWith(NEVER, front), SMALL_HEAP)
      const unread = []
      for (let i = 0; i < 10; i++) unread.push(await post(`{ books { pages { ${aliases(6, 'body')} } } }`))
      expect(await ask('{ books { id } }')).toEqual(BOOKS)
      expect(unread[0].headers.get('content-type')).toBe('application/json; charset=utf-8')
      expect((await unread[0].json()).data.books[0].pages[199].a5).toHaveLength(50_000)
      await Promise.all(unread.slice(1).map(({ body }) => body.cancel()))
    },
  )
})
