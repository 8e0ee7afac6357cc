// Follows the Supabase how-to on plain PostgreSQL, with a local server in place of the project's signing keys.
import { generateKeyPairSync, randomBytes, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import { join, resolve } from 'node:path'
import jwt from 'jsonwebtoken'
import { expect, onTestFinished, test } from 'vitest'
import { folder, serve } from '../cli/support.js'
import { engines, scratch } from '../support/scratch.js'
import { expectAnswer, SUPABASE, sectionsOf } from './manual.js'

const USER = randomUUID()

/** What a new project has. */
const PROJECT = `
  create role anon;
  create role authenticated;
  create schema auth;
  create table auth.users (id uuid primary key);
  insert into auth.users values ('${USER}');
  create function auth.uid() returns uuid stable language sql
    as $$ select (current_setting('request.jwt.claims')::json ->> 'sub')::uuid $$;
  grant usage on schema auth to anon, authenticated;
  alter default privileges in schema public grant all on tables to anon, authenticated`

async function authServer() {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const keys = [{ ...publicKey.export({ format: 'jwk' }), kid: 'one', alg: 'ES256', use: 'sig' }]
  const server = createServer((_, response) => response.end(JSON.stringify({ keys }))).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  const options = { algorithm: 'ES256', keyid: 'one', issuer: `${url}/auth/v1`, audience: 'authenticated' }
  return { url, tokenOf: (sub) => jwt.sign({ sub }, privateKey, options) }
}

test.runIf(engines.includes('postgres'))('the Supabase how-to gives the answers that it shows', async () => {
  // Roles belong to the whole server, which other tests share.
  const suffix = `_${randomBytes(6).toString('hex')}`
  const inSql = (text) => text.replace(/\b(anon|authenticated|joinery)\b/g, `$1${suffix}`)
  const inConfig = (text) => text.replace(/role: .*?,/, inSql)

  const blocks = sectionsOf(SUPABASE).flatMap((section) => section.blocks)
  const all = (kind) => blocks.filter((block) => block.kind === kind)
  const database = await scratch('postgres')
  onTestFinished(() =>
    database
      .run(inSql('drop owned by anon, authenticated cascade; drop role anon, authenticated, joinery'))
      .finally(database.drop),
  )
  await database.run(inSql([PROJECT, ...all('setup').map(({ body }) => body)].join(';')))

  const auth = await authServer()
  const cwd = folder({ 'schema.graphql': all('sdl')[0].body, 'relations.config.ts': inConfig(all('ts')[0].body) })
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'), 'junction')
  const login = Object.assign(new URL(database.url), { username: inSql('joinery'), password: 'choose one' })
  const server = await serve([], { cwd, env: { DATABASE_URL: login.href, SUPABASE_URL: auth.url } })
  const as = (user) => ({ authorization: `Bearer ${auth.tokenOf(user)}` })

  for (const operation of all('operation'))
    expectAnswer(await server.ask(operation.body, operation.headers && as(USER)), operation)
  expect(await server.ask('{ notesCount }', as(USER))).toEqual({ data: { notesCount: 2 } })
  expect(await server.ask('{ notesCount }', as(randomUUID()))).toEqual({ data: { notesCount: 1 } })
  expect(await server.stop()).toMatchObject({ code: 0, stderr: '' })
})
