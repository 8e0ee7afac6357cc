// The small database of most of these tests: each note is its owner's alone.
import { onTestFinished } from 'vitest'
import { openCore } from '../../src/core.js'
import { serve } from '../../src/server/serve.js'
import { scratch } from '../support/scratch.js'

/** An interval that no test reaches, so that only a commit can cause an answer. */
export const COMMITS_ONLY = { intervalMs: 3_600_000 }

export const tables = {
  notes: {
    columns: { id: 'serial', owner: 'varchar(20)', body: 'text' },
    rows: [
      { id: 1, owner: 'ann', body: 'a' },
      { id: 2, owner: 'bob', body: 'b' },
    ],
  },
}

export const typeDefs = `
  type Query { notes: [Note!]!  note(id: ID!): Note }
  type Note { id: ID!  owner: String!  body: String! }`

export const config = {
  typeDefs,
  types: { Note: { policy: ({ user }) => ({ owner: { eq: user } }), mutations: true } },
  live: COMMITS_ONLY,
}

export const NOTES = 'subscription { notes { body } }'
export const bodies = (...texts) => ({ notes: texts.map((body) => ({ body })) })
export const edit = (id, body) => `mutation { updateNote(id: ${id}, input: { body: "${body}" }) { id } }`
export const context = ({ request }) => ({ user: request.headers.get('authorization') })
export const as = (user) => ({ headers: { authorization: user } })

/** For the current test. */
export async function notesOn(engine) {
  const database = await scratch(engine)
  onTestFinished(database.drop)
  await database.create(tables)
  return database
}

/** `serve` in this process, for the current test. */
export async function serveNotes(changes, engine = 'sqlite') {
  const database = await notesOn(engine)
  const core = await openCore({ ...config, context, database: database.url, ...changes })
  const server = await serve(core, { host: '127.0.0.1', port: 0, dev: false })
  onTestFinished(server.close)
  return { ...server, database }
}

/** The config without its policy, as source text for `startServe`. */
export const sourceOf = (url, rest) =>
  `database: ${JSON.stringify(url)}, typeDefs: ${JSON.stringify(typeDefs)}, types: { Note: { mutations: true } }, ${rest}`
