// `sslmode`, against servers that take nothing but TLS.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { lacks, PASSWORD, startMariadb, startPostgres } from './support/servers.js'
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
  return { file: cert, keyFile: key, cert: readFileSync(cert), key: readFileSync(key) }
}

for (const [name, start, programs] of [
  ['PostgreSQL', startPostgres, ['initdb', 'postgres']],
  ['MariaDB', startMariadb, ['mariadb-install-db', 'mariadbd']],
]) {
  describe.skipIf(lacks('openssl', ...programs)).each([
    ['DNS:localhost', 'localhost', '127.0.0.1'],
    ['IP:127.0.0.1', '127.0.0.1', 'localhost'],
  ])(`${name} with a certificate for %s`, (host, right, wrong) => {
    const database = {}
    const roots = {}
    beforeAll(async () => {
      const issuer = certificate('ours')
      Object.assign(roots, { ours: issuer.file, other: certificate('other').file, missing: join(folder, 'none.crt') })
      await fillShop(Object.assign(database, await start({ tls: certificate('server', { issuer, host }) })))
    })
    afterAll(() => database.remove?.())

    const urlOf = (hostname, mode, root) => {
      const url = Object.assign(new URL(database.url), { hostname })
      return `${url}?sslmode=${mode}${root ? `&sslrootcert=${roots[root]}` : ''}`
    }

    test.each([
      ['require', wrong],
      ['prefer', wrong],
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
      ['verify', right, undefined, /"verify" is unknown|certificate/],
    ])('%s to %s with the authority %s is refused with its cause', async (mode, hostname, root, cause) => {
      const { message } = await openShop(urlOf(hostname, mode, root)).catch((error) => error)
      expect(message).toMatch(cause)
      expect(message).not.toContain(PASSWORD)
    })

    test('a statement can be cancelled', async () => {
      const { ask } = await openShop(urlOf(right, 'verify-full', 'ours'), { limits: { timeoutMs: NEVER } })
      const controller = new AbortController()
      const slow = ask(ENDLESS, { signal: controller.signal })
      await eventually(() => running(database)).toBe(1)
      controller.abort()
      expect(codeOf(await slow)).toBe('TIMEOUT')
      await eventually(() => running(database)).toBe(0)
    })
  })
}
