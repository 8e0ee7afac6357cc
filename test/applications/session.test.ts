// Row-level security as Supabase has it: a login without rights of its own, which takes a role for each request.
import { createGateway, hasMany, sql } from 'graphql-joinery'
import { Kysely, PostgresDialect } from 'kysely'
import pg from 'pg'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { lacks, onPostgres, startPgbouncer, startPostgres } from '../operations/support/servers.js'
import { ask, codeOf, refusal } from './blog.js'

const USERS = ['ada', 'bo', "o'\\k"]
const SCHEMA = `
  create role anon; create role authenticated;
  create role authenticator login noinherit in role anon, authenticated;
  create function uid() returns text language sql stable
    as $$ select nullif(current_setting('request.jwt.claims', true), '')::json ->> 'sub' $$;
  create table folders (id int primary key);
  create table notes (id serial primary key, folder_id int default 1 references folders, owner text default uid(), body text unique);
  insert into folders values (1);
  insert into notes (owner) select unnest(array[${USERS.map((name) => `$$${name}$$`)}]);
  alter table notes enable row level security;
  create policy own on notes to authenticated using (owner = uid());
  grant select on folders, notes to anon;
  grant all on folders, notes, notes_id_seq to authenticated;`

const whoIs = async (db) => (await sql`select current_user || ' ' || coalesce(uid(), '-') as v`.execute(db)).rows[0].v
const config = {
  typeDefs: `
    type Query { notes: [Note!]!  folders: [Folder!]!  who: String }
    type Mutation { who(fail: Boolean): String }
    type Folder { id: ID!  notes: [Note!]! }
    type Note { id: ID!  owner: String  body: String }`,
  types: {
    Folder: { relations: { notes: hasMany('Note', { strategy: 'batch' }) } },
    Note: { mutations: { create: true, update: true, delete: true } },
  },
  resolvers: {
    Query: { who: (_, __, { joinery }) => whoIs(joinery.db) },
    Mutation: {
      who: (_, { fail }, { joinery }) =>
        joinery.transaction((tx) => (fail ? Promise.reject(refusal('No.')) : whoIs(tx.db))),
    },
  },
  session: async ({ sub, role = sub ? 'authenticated' : 'anon' }) => ({
    role,
    'request.jwt.claims': JSON.stringify({ sub }),
  }),
  pool: { size: 3 },
}

describe.skipIf(lacks('initdb', 'postgres', 'pgbouncer'))('session', () => {
  const servers = {}
  beforeAll(async () => {
    servers.direct = await startPostgres()
    await servers.direct.run(SCHEMA)
    servers.pooler = await startPgbouncer(servers.direct, { user: 'authenticator' })
  })
  afterAll(async () => {
    await servers.pooler?.remove()
    await servers.direct?.remove()
  })
  const loginTo = ({ url }) => Object.assign(new URL(url), { username: 'authenticator' }).href
  const kysely = (url) =>
    new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: url, max: 3 }) }) })

  describe.each([
    ['on a URL', () => loginTo(servers.direct)],
    ['behind PgBouncer', () => loginTo(servers.pooler)],
    ['behind PgBouncer, with pgbouncer=true', () => `${loginTo(servers.pooler)}?pgbouncer=true`],
    ["behind PgBouncer, on the application's Kysely", () => kysely(loginTo(servers.pooler))],
  ])('%s', (_, connect) => {
    let gateway = null
    beforeAll(async () => {
      const database = connect()
      gateway = await createGateway({ ...config, database })
      return () => gateway.close().then(() => database.destroy?.())
    })

    test("interleaved requests never see each other's settings, and leave none behind", async () => {
      const ownersFor = (sub) => (sub ? [{ key: { owner: sub } }] : [])
      const kinds = [
        (sub) => ['{ notesGroups(by: [OWNER]) { key { owner } } }', { notesGroups: ownersFor(sub) }],
        (sub) => ['{ folders { notes(limit: 1) { owner } } }', { folders: [{ notes: sub ? [{ owner: sub }] : [] }] }],
        (sub) => ['{ who }', { who: sub ? `authenticated ${sub}` : 'anon -' }],
        (sub) => ['mutation { who }', { who: sub ? `authenticated ${sub}` : 'anon -' }],
        () => ['mutation { who(fail: true) }', { who: null }],
        (sub) => ['mutation { createNote(input: {}) { owner } }', sub ? { createNote: { owner: sub } } : null],
      ]
      const requests = kinds.flatMap((kind) => [...USERS, undefined].map((sub) => [sub, ...kind(sub)]))
      await Promise.all(
        Array.from({ length: 4 * requests.length }, async (_, i) => {
          const [sub, query, data] = requests[(i * 7) % requests.length]
          const answer = await ask(gateway, query, { sub })
          expect(answer.data, `${sub}: ${query} ${JSON.stringify(answer.errors)}`).toEqual(data)
          expect(await whoIs(gateway.db)).toBe('authenticator -')
        }),
      )
      expect(await onPostgres(loginTo(servers.pooler), 'select current_user, uid()')).toEqual([
        { current_user: 'authenticator', uid: null },
      ])
    })

    test.each([
      ['NOT_FOUND', 'updateNote(id: 2, input: { body: "x" }) { id }', { sub: 'ada' }],
      ['FORBIDDEN', 'updateNote(id: 1, input: { owner: "bo" }) { id }', { sub: 'ada' }],
      ['FORBIDDEN', 'createNotes(inputs: [{}, {}, { owner: "bo" }, {}]) { id }', { sub: 'ada' }],
      ['FORBIDDEN', 'createNote(input: {}) { id }', {}],
    ])('%s, and nothing is written: %s', async (code, field, context) => {
      const rows = () => servers.direct.rows('select * from notes order by id')
      const before = await rows()
      expect(codeOf(await ask(gateway, `mutation { ${field} }`, context))).toBe(code)
      expect(await rows()).toEqual(before)
    })

    test.each([
      [null, 'FORBIDDEN'],
      ['none', 'FORBIDDEN'],
      ['postgres', 'FORBIDDEN'],
      ['nobody', 'INTERNAL_SERVER_ERROR'],
    ])('the role %s is %s, and the next request is served', async (role, code) => {
      const quiet = vi.spyOn(console, 'error').mockImplementation(() => {})
      onTestFinished(() => quiet.mockRestore())
      for (const query of ['{ notes { id } }', 'mutation { who }'])
        expect(codeOf(await ask(gateway, query, { role })), query).toBe(code)
      expect((await ask(gateway, '{ who }', { role })).data).toEqual({ who: null })
      expect(await ask(gateway, '{ notes(limit: 1) { id } }', { sub: 'bo' })).toEqual({
        data: { notes: [{ id: '2' }] },
      })
    })
  })
})
