// What a cached plan must still do for each request.
import { sql, whereRaw } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

describe.each(engines)('a cached plan on %s', (engine) => {
  let now = 0
  const app = fixture(engine, {
    tables: {
      notes: {
        columns: { id: 'int', expires: 'int', body: 'text' },
        rows: [1, 2, 3].map((id) => ({ id, expires: id * 10, body: 'text' })),
      },
    },
    typeDefs: `type Query { notes: [Note!]!  first: Note  picked(ids: [Int!]!): [Note!]! }
      type Note { id: Int!  body: String!  idle: Int  hide: Int  broken: Int }`,
    types: {
      Note: {
        scopes: { current: whereRaw((row) => sql`${row.ref('expires')} > ${now}`) },
        policy: ({ isSignedIn }) => isSignedIn === true && { scopes: ['current'] },
      },
    },
    queries: {
      picked({ context, args }) {
        args.ids.push(context.own)
        return { where: { id: { in: args.ids } } }
      },
    },
    resolvers: {
      Query: { first: (_, __, ___, info) => app.gateway.load(info, { limit: 1 }) },
      Note: {
        idle: () => 0,
        hide: (note) => void Object.assign(note, { body: 'hidden' }),
        broken: () => new Error('Broken.'),
      },
    },
  })
  const context = { isSignedIn: true }

  test("binds the present values of a scope's SQL", async () => {
    const counts = []
    for (now of [25, 15, 5]) counts.push((await app.data('{ notesCount }', {}, context)).notesCount)
    expect(counts).toEqual([1, 2, 3])
  })

  test('lets a resolver load as the viewer, where only __typename is selected', async () => {
    expect(await app.data('{ first { __typename } }', {}, context)).toEqual({ first: { __typename: 'Note' } })
  })

  test('keeps what a function adds to its arguments from the next viewer', async () => {
    const picked = async (own) => (await app.data('{ picked(ids: [1]) { id } }', {}, { ...context, own })).picked
    expect(await picked(2)).toEqual([{ id: 1 }, { id: 2 }])
    expect(await picked(3)).toEqual([{ id: 1 }, { id: 3 }])
  })

  test('keeps what a resolver changes in its parent, where the executor takes over', async () => {
    const row = async (fields) => (await app.ask(`{ notes(limit: 1) { ${fields} } }`, {}, context)).data.notes[0]
    expect(await row('hide broken body')).toMatchObject({ body: 'hidden' })
    expect(await row('idle before: body hide body broken')).toMatchObject({ before: 'text', body: 'hidden' })
  })

  test('limits the size of all filters together', async () => {
    const query = `query ($texts: [String!]) { notesCount(where: { and: [${'{ body: { in: $texts } }'.repeat(150)}] }) }`
    expect(await app.data(query, { texts: ['text'] }, context)).toEqual({ notesCount: 3 })
    const { message } = await app.error(query, { texts: ['x'.repeat(400_000)] }, context)
    expect(message).toContain('The size of all filters together')
  })
})
