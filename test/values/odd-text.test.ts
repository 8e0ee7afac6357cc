// For a longer hunt: TEXT_RUNS=1000 TEXT_SEED=7 npx vitest run test/values/odd-text.test.ts

import fc from 'fast-check'
import { version } from 'graphql'
import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const settings = { numRuns: Number(process.env.TEXT_RUNS ?? 15), seed: Number(process.env.TEXT_SEED ?? 1) }

const PIECES = [...'\'"`\\%_!?*[]^\n\ta/Aé😀É,', '$1', '$&', '--', '/*', '\\u0000', '__proto__', 'constructor', 'null']
const LONG = 'long'.repeat(100)
const VERY_LONG = 'very long '.repeat(10_000)
const texts = fc.oneof(
  { weight: 8, arbitrary: fc.array(fc.constantFrom(...PIECES), { maxLength: 3 }).map((parts) => parts.join('')) },
  fc.constantFrom('\0', 'a\0', '\0a', 'a\0b', '\ud800', LONG, `${LONG}%`, VERY_LONG, '%a'.repeat(30_000)),
)

/** A pattern as a regular expression. A backslash at its end stands for itself. */
function patternOf(like, flags) {
  if (like.length > 2_000) return /(?!)/ // it needs more characters than any row has
  const tokens = like.match(/\\?./gsu) ?? []
  const literal = (token) => `\\u{${[...token].at(-1).codePointAt(0).toString(16)}}`
  return new RegExp(`^${tokens.map((token) => ({ '%': '.*', _: '.' })[token] ?? literal(token)).join('')}$`, flags)
}

const OPERATORS = {
  eq: (value, text) => value === text,
  neq: (value, text) => value !== text,
  gt: (value, text) => Buffer.compare(Buffer.from(value), Buffer.from(text)) > 0,
  in: (value, text) => value === text,
  notIn: (value, text) => value !== text,
  contains: (value, text) => value.includes(text),
  startsWith: (value, text) => value.startsWith(text),
  endsWith: (value, text) => value.endsWith(text),
  like: (value, text) => patternOf(text, 'su').test(value),
  ilike: (value, text) => patternOf(text, 'sui').test(value),
}

describe.each(engines)('odd text on %s', (engine) => {
  const stored = ['', LONG, ...PIECES, ...PIECES.map((piece, i) => piece + PIECES.at(i - 7))]
  const rows = stored.map((text, i) => ({ id: i + 1, parent_id: i === 0 ? null : 1, text, doc: { [text]: text } }))
  const app = fixture(engine, {
    tables: {
      notes: {
        columns: {
          id: 'int',
          parent_id: 'int null',
          text: {
            sqlite: 'text',
            postgres: 'text',
            mysql: `mediumtext collate ${engine === 'mysql' ? 'utf8mb4_0900_bin' : 'utf8mb4_nopad_bin'}`,
          },
          doc: 'json',
        },
        rows,
      },
    },
    typeDefs: `
      type Query { notes(text: String): [Note!]!  note(id: ID!): Note }
      type Note @tree { id: ID!  text: String!  doc: JSON }`,
  })
  const those = (holds) => ids(...rows.filter(({ text }) => holds(text)).map(({ id }) => id))
  const forAll = (arbitrary, examples, body) =>
    fc.assert(fc.asyncProperty(arbitrary, body), {
      ...settings,
      numRuns: settings.numRuns + examples.length,
      examples: examples.map((example) => [example]),
      endOnFailure: true,
    })
  const ALWAYS = ['a\0', '\ud800', LONG, VERY_LONG, '%a'.repeat(30_000), '\\', '__proto__']

  /** Ordinary text must be answered. Text that some engine cannot take may be refused instead. */
  async function expectData(query, text, expected, variables = { text }) {
    const { data, errors } = await app.ask(query, variables)
    const isOrdinary = text.isWellFormed() && !text.includes('\0') && text.length < 1_000
    if (errors && !isOrdinary)
      expect(errors[0].extensions?.code, errors[0].message).toMatch(/BAD_USER_INPUT|LIMIT_EXCEEDED/)
    else expect({ data, errors }).toEqual({ data: expected })
  }

  test.each(Object.keys(OPERATORS))('is data to %s', (operator) =>
    forAll(texts, ALWAYS, (text) => {
      const operand = /in$/i.test(operator) ? '[$text, $text]' : '$text'
      const query = `query ($text: String!) { notes(where: { text: { ${operator}: ${operand} } }) { id } }`
      return expectData(query, text, { notes: those((value) => OPERATORS[operator](value, text)) })
    }),
  )

  test('is data as a literal, a key and a filter of a walk', () =>
    forAll(texts, ALWAYS, (text) => {
      const literal = JSON.stringify(text.toWellFormed())
      const query = `query ($text: ID!) {
        notes(text: ${literal}) { id }
        note(id: $text) { id }
        root: note(id: 1) { descendants(includeSelf: true, follow: { text: { eq: ${literal} } }) { id } }
      }`
      const descendants = those((value) => value === '' || value === text)
      return expectData(query, text, { notes: those((value) => value === text), note: null, root: { descendants } })
    }))

  test('is data as a key and a value of JSON', () =>
    forAll(texts, ALWAYS, (text) => {
      const query = `query ($text: String!, $doc: JSON!) {
        keyed: notes(where: { doc: { hasKey: $text } }) { id }
        holding: notes(where: { doc: { contains: $doc } }) { id }
      }`
      const found = those((value) => value === text)
      return expectData(query, text, { keyed: found, holding: found }, { text, doc: { [text]: text } })
    }))

  test('is data as a separator', () =>
    forAll(texts, ALWAYS, (text) => {
      const query = `query ($text: String!) { notesTree(last: 1) { edges { pathOf(field: TEXT, separator: $text) } } }`
      return expectData(query, text, { notesTree: { edges: [{ pathOf: text + stored.at(-1) }] } })
    }))

  test('is refused as a cursor', () =>
    forAll(texts, ALWAYS, async (text) => {
      for (const cursor of [text, Buffer.from(JSON.stringify([text])).toString('base64url')]) {
        for (const field of ['notesConnection(after: $cursor)', 'notesTree(order: DEPTH_FIRST, before: $cursor)']) {
          const error = await app.error(`query ($cursor: String) { ${field} { nodes { id } } }`, { cursor })
          expect(error).toMatchObject({ code: 'BAD_USER_INPUT', message: expect.stringMatching(/^.{1,300}$/) })
        }
      }
    }))

  test('comes back as it is stored, and through a cursor', async () => {
    const sorted = stored.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    const query = `query ($after: String) {
      notesConnection(orderBy: [{ text: ASC }], first: 1, after: $after) { edges { cursor node { text doc } } } }`
    let after = null
    for (const text of sorted) {
      const [edge] = (await app.data(query, { after })).notesConnection.edges
      expect(JSON.stringify(edge.node)).toBe(JSON.stringify({ text, doc: { [text]: text } }))
      after = edge.cursor
    }
  })

  test.each(
    ['__proto__', 'constructor', 'toString', 'then', 'select', 't1', 'a'.repeat(20_000)].map((alias) => [
      alias.slice(0, 20),
      alias,
    ]),
  )('the alias %s is a name like any other', async (_name, a) => {
    // The oldest graphql that Joinery admits loses a variable of this name by itself.
    const variable = a === '__proto__' && version.startsWith('16.11.') ? 'id' : a
    const query = `query ($${variable}: ID!) { ${a}: note(id: $${variable}) {
        ${a}: childrenConnection(first: 1) { ${a}: edges { ${a}: node { ${a}: childrenAggregate { ${a}: max { ${a}: id } } } } }
      } }`
    const wrap = (value) => ({ [a]: value })
    const expected = wrap(wrap(wrap([wrap(wrap(wrap(wrap(null))))])))
    expect(JSON.stringify(await app.data(query, { [variable]: 1 }))).toBe(JSON.stringify(expected))
  })

  test('__proto__ in a filter from variables is refused', async () => {
    const where = JSON.parse('{ "__proto__": { "id": { "eq": 1 } } }')
    const { message } = await app.error('query ($where: NoteWhere) { notesCount(where: $where) }', { where })
    expect(message).toMatch(/"__proto__" is not defined|unknown field "__proto__"/)
  })
})
