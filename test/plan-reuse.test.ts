import fc from 'fast-check'
import { execute, parse } from 'graphql'
import { describe, expect, test } from 'vitest'
import { fixture } from './support/fixture.js'
import { engines } from './support/scratch.js'

const id = fc.constantFrom('1', '2', 3, '9', '1abc', '')
const score = fc.integer({ min: -1, max: 4 })
const maybe = (arbitrary) => fc.oneof({ weight: 6, arbitrary }, fc.constant(null), fc.constant(undefined))
const where = fc.oneof(
  score.map((eq) => ({ score: { eq } })),
  fc.tuple(score, id).map(([gt, neq]) => ({ or: [{ score: { gt } }, { not: { id: { neq } } }] })),
  fc.array(id, { maxLength: 2 }).map((keys) => ({ id: { in: keys } })),
  score.map((eq) => ({ extra: { contains: { eq } } })),
  id.map((gte) => ({ id: { gte } })),
  score.map((from) => ({ or: Array.from({ length: 20 }, (_, i) => ({ score: { eq: from + 4 * i } })) })),
)

/** Operations, and their variables. Each variable but the first two is also used in a way that shapes the plan. */
const OPERATIONS = [
  ['query ($id: ID) { note(id: $id) { id } }', { id: maybe(id) }],
  [
    'query ($where: NoteWhere) { notes(where: $where) { id } notesCount(where: { not: $where }) }',
    { where: maybe(where) },
  ],
  ['query ($n: Int) { notes(where: { score: { gte: $n } }, limit: $n) { id } }', { n: maybe(score) }],
  ['query ($n: JSON) { notes(where: { extra: { contains: { eq: $n } } }) { id } }', { n: score }],
  [
    'query ($n: Int!, $id: ID!, $all: Boolean!) { ...F } fragment F on Query { notes(where: { score: { lt: $n }, id: { notIn: [$id] } }) { id score @include(if: $all) } }',
    { n: score, id, all: fc.boolean() },
  ],
]

describe.each(engines)('a plan that is kept, on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      notes: {
        columns: { id: 'int', score: 'int', extra: 'json' },
        rows: [1, 2, 3, 4].map((n) => ({ id: n, score: n % 3, extra: { eq: n } })),
      },
    },
    typeDefs: 'type Query { notes: [Note!]!  note(id: ID): Note } type Note { id: ID!  score: Int!  extra: JSON }',
  })

  test.each(OPERATIONS)('answers as a new one does: %s', async (query, arbitraries) => {
    const answers = new Set()
    const property = fc.asyncProperty(fc.record(arbitraries), async (given) => {
      const variables = JSON.parse(JSON.stringify(given))
      const fresh = JSON.stringify(
        await execute({ schema: app.gateway.schema, document: parse(query), variableValues: variables }),
      )
      expect(JSON.stringify(await app.gateway.execute({ query, variables }))).toBe(fresh)
      answers.add(fresh)
    })
    await fc.assert(property, { seed: 3, numRuns: 60 })
    expect(answers.size).toBeGreaterThan(3)
  })
})
