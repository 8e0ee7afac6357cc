// Requests whose errors would be far larger than they are.
import { describe, expect, test } from 'vitest'
import { fixture } from '../support/fixture.js'

describe('on sqlite', () => {
  const app = fixture('sqlite', {
    tables: {
      tags: { columns: { id: 'int', name: 'text' }, rows: Array.from({ length: 500 }, (_, id) => ({ id, name: 'n' })) },
    },
    typeDefs: 'type Query { tags: [Tag!]! }  type Tag { id: ID!  name: String  hidden: String }',
    types: { Tag: { columns: { hidden: 'name' }, fieldPolicy: { hidden: () => false } } },
    limits: { responseBytes: 1_000_000 },
  })

  test('a large variable with many faults gets one short error', async () => {
    const where = {
      name: { eq: 'x'.repeat(1_000_000) },
      ...Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`k${i}`, 1])),
    }
    const { errors } = await app.ask('query ($where: TagWhere) { tagsCount(where: $where) }', { where })
    expect(errors).toHaveLength(1)
    expect(errors[0].extensions.code).toBe('BAD_USER_INPUT')
    expect(errors[0].message).toMatch(/^Variable "\$where".{0,600}$/)
    expect(errors[0].message).toContain('k0')
  })

  test('each row has its error while they fit', async () => {
    const { stackTraceLimit } = Error
    expect((await app.ask('{ tags { hidden } }')).errors).toEqual(
      Array.from({ length: 500 }, (_, i) => ({
        message: 'You may not use Tag.hidden.',
        locations: [{ line: 1, column: 10 }],
        path: ['tags', i, 'hidden'],
        extensions: { code: 'FORBIDDEN' },
      })),
    )
    expect(Error.stackTraceLimit).toBe(stackTraceLimit)
  })

  test.each([
    ['limits.responseBytes', `{ tags { ${'a'.repeat(1_500)}: hidden } }`],
    ['more errors', `${'\n'.repeat(50_000)}{ tags { hidden } }`],
    ['200000 lines', `${'\n'.repeat(200_000)}{ unknown }`],
    ['200000 characters', `query ${'a'.repeat(200_001)} { tags(limit: $unknown) { id } }`],
  ])('a request is refused for %s', async (cause, query) => {
    const { errors } = await app.ask(query)
    expect(errors).toEqual([
      expect.objectContaining({ message: expect.stringContaining(cause), extensions: { code: 'LIMIT_EXCEEDED' } }),
    ])
  })

  test('a field that is repeated to the limit is answered, or refused by its cause', async () => {
    const { data, errors } = await app.ask(`{ tags(limit: 1) { ${'id '.repeat(1_999)} } }`)
    // Only newer versions of graphql-js bound their comparisons.
    expect(data ?? errors).toBeOneOf([
      { tags: [{ id: '0' }] },
      [{ message: expect.stringContaining('repeats too many fields'), extensions: { code: 'LIMIT_EXCEEDED' } }],
    ])
  })

  test('one long text in the lists of many fields counts by its length', async () => {
    const fields = Array.from({ length: 100 }, (_, i) => `n${i}: tagsCount(where: { name: { in: [$text] } })`)
    const { message } = await app.error(`query ($text: String!) { ${fields.join(' ')} }`, {
      text: 'x'.repeat(1_000_000),
    })
    expect(message).toContain('all filters together')
  })
})
