// What a URL asks of TLS, against real servers.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { sql } from 'kysely'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import {
  lacks,
  lacksMysql,
  PASSWORD,
  startMariadb,
  startMysql,
  startPgbouncer,
  startPostgres,
} from './support/servers.js'
import { codeOf, ENDLESS, fillShop, ITEMS, NEVER, openShop, QUICK, running } from './support/shop.js'
import { eventually } from './support/wait.js'

const folder = mkdtempSync(join(tmpdir(), 'joinery tls '))
afterAll(() => rmSync(folder, { recursive: true }))

/** Without `issuer` it is an authority's. */
function certificate(name, { issuer, host } = {}) {
  const [cert, key] = ['crt', 'key'].map((ending) => join(folder, `${name}.${ending}`))
  const signing = issuer ? ['-CA', issuer.file, '-CAkey', issuer.keyFile, '-addext', `subjectAltName=${host}`] : []
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '2', '-subj', `/CN=${name}`]
  execFileSync('openssl', [...request, ...signing, '-out', cert, '-keyout', key], { stdio: 'pipe' })
  return { file: cert, keyFile: key, cert: readFileSync(cert), key: readFileSync(key), ca: issuer?.cert }
}

const BY_NAME = ['DNS:localhost', 'localhost', '127.0.0.1']
const BY_ADDRESS = ['IP:127.0.0.1', '127.0.0.1', 'localhost']

for (const [name, start, isSkipped, certificates] of [
  ['PostgreSQL', startPostgres, lacks('openssl', 'initdb', 'postgres'), [BY_NAME, BY_ADDRESS]],
  ['MariaDB', startMariadb, lacks('openssl', 'mariadb-install-db', 'mariadbd'), [BY_NAME, BY_ADDRESS]],
  ['MySQL', startMysql, lacks('openssl') || lacksMysql(), [BY_ADDRESS]],
]) {
  describe.skipIf(isSkipped).each(certificates)(`${name} with a certificate for %s`, (host, right, wrong) => {
    const database = {}
    const roots = {}
    let holder
    beforeAll(async () => {
      const issuer = certificate('ours')
      holder = certificate('holder', { issuer, host: 'DNS:holder' })
      Object.assign(roots, { ours: issuer.file, other: certificate('other').file, missing: join(folder, 'none.crt') })
      await fillShop(Object.assign(database, await start({ tls: certificate('server', { issuer, host }) })))
    })
    afterAll(() => database.remove?.())

    const urlOf = (hostname, mode, root) => {
      const url = Object.assign(new URL(database.url), { hostname })
      return `${url}?sslmode=${mode}${root ? `&sslrootcert=${roots[root] ?? root}` : ''}`
    }

    test.each([
      ['require', wrong],
      ['prefer', wrong],
      ['require', wrong, 'ours'],
      ['verify-ca', wrong, 'ours'],
      ['verify-full', right, 'ours'],
    ])('%s connects to %s', async (mode, hostname, root) => {
      const { ask } = await openShop(urlOf(hostname, mode, root))
      expect(await ask(QUICK)).toEqual(ITEMS)
    })

    test.each([
      ['disable', right, undefined, /no encryption|insecure transport|Access denied/],
      ['verify-ca', right, 'other', /certificate/],
      ['verify-full', right, 'other', /certificate/],
      ['verify-full', right, undefined, /certificate/],
      ['verify-full', wrong, 'ours', /does not match/],
      ['verify-full', right, 'missing', /none\.crt/],
      ['verify', right, undefined, /certificate/],
      ['require', right, 'other', /certificate/],
      ['require', right, 'system', /certificate/],
      ['verify-full', right, 'system', /certificate/],
    ])('%s to %s with the authority %s is refused with its cause', async (mode, hostname, root, cause) => {
      const { message } = await openShop(urlOf(hostname, mode, root)).catch((error) => error)
      expect(message).toMatch(cause)
      expect(message).not.toContain(PASSWORD)
    })

    const withQuery = (query, parts = {}) =>
      `${Object.assign(new URL(database.url), { hostname: right, ...parts })}?${query.replace(/OURS|OTHER/, (root) => roots[root.toLowerCase()])}`
    async function isEncrypted(url) {
      const { db, close } = await openShop(url)
      const status =
        name === 'PostgreSQL'
          ? sql`select cipher as "Value" from pg_stat_ssl where pid = pg_backend_pid()`
          : sql`show session status like 'Ssl_cipher'`
      return Boolean((await status.execute(db).finally(close)).rows[0].Value)
    }

    test('a plain URL gets TLS from a server that demands it', async () => {
      expect(await isEncrypted(database.url)).toBe(true)
    })

    test.each([
      'sslaccept=strict&sslcert=OURS',
      'sslMode=VERIFY_IDENTITY&ssl_ca=OURS',
      'ssl-mode=VERIFY_CA&ssl-ca=OURS',
      'useSSL=true&verifyServerCertificate=true&sslca=OURS',
      'tls=true&sslrootcert=OURS',
      'ssl=1&sslrootcert=OURS',
      'sslcert=OURS',
    ])('%s verifies the server', async (query) => {
      expect(await isEncrypted(withQuery(query))).toBe(true)
      await expect(openShop(withQuery(query.replace('OURS', 'OTHER')))).rejects.toThrow(/certificate/)
    })

    test('sslaccept=strict checks the host name, and accept_invalid_certs checks nothing', async () => {
      const strict = withQuery('sslmode=require&sslaccept=strict&sslcert=OURS', { hostname: wrong })
      await expect(openShop(strict)).rejects.toThrow(/does not match/)
      expect(await isEncrypted(withQuery('sslmode=require&sslaccept=accept_invalid_certs&sslcert=OTHER'))).toBe(true)
    })

    test("the client's certificate is presented", async () => {
      await database.run(
        name === 'PostgreSQL'
          ? 'create role holder superuser login'
          : "create user holder@'127.0.0.1' require x509; grant select on shop.* to holder@'127.0.0.1'",
      )
      const url = withQuery('sslmode=require', { username: 'holder', password: '' })
      await expect(openShop(url)).rejects.toThrow(/client certificate|Access denied/)
      expect(await isEncrypted(`${url}&sslcert=${holder.file}&sslkey=${holder.keyFile}`)).toBe(true)
    })

    if (name === 'PostgreSQL') {
      const as = (username, query = '') => withQuery(query, { username })
      beforeAll(() =>
        database.run(
          ['either', 'scram', 'clear']
            .map((role) => `create role ${role} superuser login password '${PASSWORD}'`)
            .join(';'),
        ),
      )

      test('where the server takes both, only a URL or a PGSSLMODE that asks gets TLS', async () => {
        onTestFinished(() => void vi.unstubAllEnvs())
        expect(await isEncrypted(as('either'))).toBe(false)
        expect(await isEncrypted(as('either', 'ssl=true&sslmode=require'))).toBe(true)
        vi.stubEnv('PGSSLMODE', 'require')
        expect(await isEncrypted(as('either'))).toBe(true)
        expect(await isEncrypted(as('either', 'sslmode=disable'))).toBe(false)
        vi.stubEnv('PGSSLROOTCERT', roots.other)
        await expect(openShop(as('either'))).rejects.toThrow(/certificate/)
      })

      test('channel_binding=require is enforced', async () => {
        expect(await isEncrypted(as('scram', 'channel_binding=require'))).toBe(true)
        expect(await isEncrypted(as('clear', 'channel_binding=prefer'))).toBe(true)
        for (const role of ['clear', 'either']) {
          await expect(openShop(as(role, 'sslmode=require&channel_binding=require'))).rejects.toThrow(/channel binding/)
        }
      })

      test('a wrong password is reported as such, not as a lack of TLS', async () => {
        await expect(openShop(withQuery('', { username: 'scram', password: 'wrong' }))).rejects.toThrow(
          /password authentication/,
        )
      })
    } else {
      test('where the server takes both, only a URL that asks, or an account that demands, gets TLS', async () => {
        await database.run(`set global require_secure_transport = off;
          create user careful@'127.0.0.1' identified by '${PASSWORD}' require ssl;
          grant select on shop.* to careful@'127.0.0.1'`)
        onTestFinished(() => database.run('set global require_secure_transport = on'))
        for (const query of ['', 'useSSL=false', 'requireSSL=false'])
          expect(await isEncrypted(withQuery(query)), query).toBe(false)
        for (const query of [
          'useSSL=true&requireSSL=true',
          'ssl_mode=REQUIRED',
          'tls=skip-verify',
          'ssl={"rejectUnauthorized":false}',
        ]) {
          expect(await isEncrypted(withQuery(query)), query).toBe(true)
        }
        for (const query of ['sslaccept=strict', 'tls=true', 'ssl=Amazon RDS']) {
          await expect(openShop(withQuery(query)), query).rejects.toThrow(/certificate/)
        }
        expect(await isEncrypted(withQuery('', { username: 'careful' }))).toBe(true)
        const wary = withQuery('allowPublicKeyRetrieval=false', { username: 'careful' })
        await expect(openShop(wary)).rejects.toThrow(/Access denied|public key/)
      })
    }

    test.each([
      ['a verified', () => urlOf(right, 'verify-full', 'ours')],
      ['a plain', () => database.url],
    ])('a statement can be cancelled with %s URL', async (_, url) => {
      const { ask } = await openShop(url(), { limits: { timeoutMs: NEVER } })
      const controller = new AbortController()
      const slow = ask(ENDLESS, { signal: controller.signal })
      await eventually(() => running(database)).toBe(1)
      controller.abort()
      expect(codeOf(await slow)).toBe('TIMEOUT')
      await eventually(() => running(database)).toBe(0)
    })
  })
}

test.skipIf(lacks('openssl', 'initdb', 'postgres', 'pgbouncer'))(
  'a pooler that demands TLS answers and cancels with a plain URL',
  async () => {
    const database = await startPostgres()
    onTestFinished(database.remove)
    await fillShop(database)
    const pooler = await startPgbouncer(database, { tls: certificate('pooler') })
    onTestFinished(pooler.remove)
    const { ask } = await openShop(pooler.url, { limits: { timeoutMs: NEVER } })
    expect(await ask(QUICK)).toEqual(ITEMS)
    const controller = new AbortController()
    const slow = ask(ENDLESS, { signal: controller.signal })
    await eventually(() => running(database)).toBe(1)
    controller.abort()
    expect(codeOf(await slow)).toBe('TIMEOUT')
    await eventually(() => running(database)).toBe(0)
  },
)
