// Database servers of the tests' own, each in a temporary folder and on a free loopback port.
import { execFile, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import mysql from 'mysql2/promise'
import pg from 'pg'
import { freePort, retry } from './wait.js'

export const PASSWORD = 'open-sesame'

const DEBIAN = '/usr/lib/postgresql'
const FOLDERS = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin')) : []).reverse(),
  ...(process.env.PATH ?? '').split(delimiter),
  '/usr/sbin',
]
const binary = (name) => FOLDERS.map((folder) => join(folder, name)).find((path) => existsSync(path))

/** True, with the reason printed, when tests must be skipped for want of a program. */
export function lacks(...names) {
  const missing = names.filter((name) => !binary(name))
  if (missing.length > 0) console.log(`${missing.join(', ')} is not installed, so the tests that start it are skipped.`)
  return missing.length > 0
}

/** Where `npm run servers` installs MySQL. */
const MYSQL_ROOT = join(process.env.JOINERY_SERVERS_DIR ?? '/var/lib/joinery-servers', 'mysql')

export function lacksMysql() {
  const isMissing = !existsSync(join(MYSQL_ROOT, '.installed')) || process.getuid?.() !== 0
  if (isMissing)
    console.log('The tests that start MySQL are skipped: they need root, and `npm run servers` to have run.')
  return isMissing
}

/** A folder, and one server process in it. Database servers refuse to run as root. */
function home(user, parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'joinery-server-'))
  const id = (flag) => Number(execFileSync('id', [flag, user]))
  const options = { cwd: folder, ...(process.getuid?.() === 0 && { uid: id('-u'), gid: id('-g') }) }
  if (options.uid) chownSync(folder, options.uid, options.gid)
  let child: ReturnType<typeof spawn> | undefined
  const isRunning = () => child?.exitCode === null && child.signalCode === null
  const self = {
    folder,
    /** Writes a file that only the server may read, and returns its path. */
    write(name, text) {
      const file = join(folder, name)
      writeFileSync(file, text, { mode: 0o600 })
      if (options.uid) chownSync(file, options.uid, options.gid)
      return file
    },
    run: (name, args) => promisify(execFile)(binary(name), args, options),
    async start(name, args, probe) {
      if (isRunning()) return
      let log = ''
      child = spawn(binary(name), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] })
      child.stderr.on('data', (data) => {
        log = (log + data).slice(-2_000)
      })
      await retry(() => {
        if (!isRunning()) throw Object.assign(new Error(`${name} did not start: ${log}`), { isFinal: true })
        return probe()
      })
    },
    async stop(signal) {
      if (!isRunning()) return
      child.kill(signal)
      await once(child, 'exit')
    },
    /** Sets the server up, and leaves nothing behind if that fails. */
    async open(signal, setUp) {
      const remove = async () => {
        await self.stop(signal)
        rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
      }
      try {
        const server = await setUp()
        await server.start()
        return { ...server, remove }
      } catch (error) {
        await remove()
        throw error
      }
    },
  }
  return self
}

/** Runs SQL on a connection of its own. */
export async function onPostgres(url, sql) {
  const client = new pg.Client(url).on('error', () => {})
  await client.connect()
  return (await client.query(sql).finally(() => client.end())).rows
}

async function onMariadb(options, sql) {
  const connection = await mysql.createConnection({ ...options, multipleStatements: true })
  return (await connection.query(sql).finally(() => connection.destroy()))[0]
}

/**
 * With `primary`, a streaming standby of that server. With `tls`, a `{ cert, key, ca }`, it takes a plain connection
 * only from the role `either`. The roles `scram` and `clear` need a password, and `holder` a certificate.
 */
export function startPostgres({ primary, tls } = {}) {
  const at = home('postgres')
  return at.open('SIGQUIT', async () => {
    if (primary) await at.run('pg_basebackup', ['-d', primary.url, '-D', 'data', '-R', '--no-sync', '-c', 'fast'])
    else await at.run('initdb', ['-D', 'data', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '-N'])
    const port = await freePort()
    const url = `postgres://postgres:${PASSWORD}@127.0.0.1:${port}/postgres`
    const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off', 'shared_buffers=16MB']
    if (tls) {
      const lines = [
        'hostssl all scram 127.0.0.1/32 scram-sha-256',
        'hostssl all clear 127.0.0.1/32 password',
        'hostssl all holder 127.0.0.1/32 cert',
        'host all either 127.0.0.1/32 trust',
        'hostssl all all 127.0.0.1/32 trust',
      ]
      at.write('data/pg_hba.conf', lines.join('\n'))
      if (tls.ca) settings.push(`ssl_ca_file=${at.write('ca', tls.ca)}`)
      settings.push('ssl=on', `ssl_cert_file=${at.write('cert', tls.cert)}`, `ssl_key_file=${at.write('key', tls.key)}`)
    }
    const args = ['-D', 'data', '-p', String(port), ...settings.flatMap((setting) => ['-c', setting])]
    const rows = (sql) => onPostgres(tls ? `${url}?sslmode=no-verify` : url, sql)
    const start = () => at.start('postgres', args, () => rows('select 1'))
    return { engine: 'postgres', url, port, rows, run: rows, start, stop: () => at.stop('SIGINT') }
  })
}

/** `flags` are further options of the server. */
export function startMariadb({ tls, flags = [] } = {}) {
  const at = home('mysql')
  return at.open('SIGKILL', async () => {
    const port = await freePort()
    const init = join(at.folder, 'init.sql')
    const small = ['--innodb-log-file-size=8M', '--innodb-buffer-pool-size=32M', '--innodb-flush-log-at-trx-commit=2']
    const common = ['--no-defaults', `--datadir=${join(at.folder, 'data')}`, ...small]
    await at.run('mariadb-install-db', [...common, '--skip-test-db', '--skip-name-resolve'])
    writeFileSync(
      init,
      `create database if not exists shop character set utf8mb4;
      create user if not exists shop@'127.0.0.1' identified by '${PASSWORD}';
      grant all on *.* to shop@'127.0.0.1' with grant option;`,
    )
    const url = `mysql://shop:${PASSWORD}@127.0.0.1:${port}/shop`
    const listen = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${join(at.folder, 'socket')}`]
    const args = [...common, ...listen, '--skip-name-resolve', `--init-file=${init}`, ...flags]
    if (tls) {
      const files = [`--ssl-cert=${at.write('cert', tls.cert)}`, `--ssl-key=${at.write('key', tls.key)}`]
      args.push(`--ssl-ca=${at.write('ca', tls.ca)}`)
      args.push(...files, '--require-secure-transport=ON')
    }
    const rows = (sql) => onMariadb({ uri: url, ssl: tls && { rejectUnauthorized: false } }, sql)
    const start = () => at.start('mariadbd', args, () => rows('select 1'))
    return { engine: 'mariadb', url, port, rows, run: rows, start, stop: () => at.stop('SIGTERM') }
  })
}

/** `rows` runs as root, so the server's cache of passwords lacks the URL's user until a test logs in. */
export function startMysql({ tls } = {}) {
  const at = home('root', join(MYSQL_ROOT, 'tmp'))
  return at.open('SIGKILL', async () => {
    const port = await freePort()
    const inside = `/tmp/${basename(at.folder)}`
    const write = (name, text) => `${inside}/${basename(at.write(name, text))}`
    const small = ['--innodb-redo-log-capacity=8M', '--innodb-buffer-pool-size=32M', '--performance-schema=OFF']
    const quick = ['--innodb-flush-method=nosync', '--innodb-doublewrite=0', '--skip-log-bin']
    const common = [
      MYSQL_ROOT,
      'mysqld',
      '--no-defaults',
      '--user=root',
      `--datadir=${inside}/data`,
      ...small,
      ...quick,
    ]
    const init = `create database shop;
      create user shop@'127.0.0.1' identified by '${PASSWORD}';
      grant all on *.* to shop@'127.0.0.1';`
    await at.run('chroot', [...common, '--initialize-insecure', `--init-file=${write('init.sql', init)}`])
    const listen = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${inside}/socket`, '--mysqlx=OFF']
    const args = [...common, ...listen, '--secure-file-priv=NULL']
    if (tls) {
      args.push(`--ssl-cert=${write('cert', tls.cert)}`, `--ssl-key=${write('key', tls.key)}`)
      args.push(`--ssl-ca=${write('ca', tls.ca)}`, '--require-secure-transport=ON')
    }
    const url = `mysql://shop:${PASSWORD}@127.0.0.1:${port}/shop`
    const rows = (sql) => onMariadb({ socketPath: join(at.folder, 'socket'), user: 'root', database: 'shop' }, sql)
    const start = () => at.start('chroot', args, () => rows('select 1'))
    return { engine: 'mysql', url, port, rows, run: rows, start, stop: () => at.stop('SIGTERM') }
  })
}

export function startRedis() {
  const at = home('nobody')
  return at.open('SIGKILL', async () => {
    const port = await freePort()
    const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '']
    /** The output of one command. */
    const run = async (...command) => (await at.run('redis-cli', ['-p', String(port), ...command])).stdout.trim()
    return { port, run, start: () => at.start('redis-server', args, () => run('ping')), stop: () => at.stop('SIGKILL') }
  })
}

/** In transaction mode, with one server connection that all of its clients share. With `tls`, it takes only TLS. */
export function startPgbouncer(server, { tls, user = 'postgres' } = {}) {
  const at = home('postgres')
  return at.open('SIGKILL', async () => {
    const port = await freePort()
    const lines = [
      '[databases]',
      `postgres = host=127.0.0.1 port=${server.port} user=${user}`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${port}`,
      'unix_socket_dir =',
      'auth_type = any',
      'pool_mode = transaction',
      'default_pool_size = 1',
    ]
    if (tls) {
      lines.push('client_tls_sslmode = require', `client_tls_cert_file = ${at.write('cert', tls.cert)}`)
      lines.push(`client_tls_key_file = ${at.write('key', tls.key)}`)
    }
    writeFileSync(join(at.folder, 'pgbouncer.ini'), lines.join('\n'))
    const url = `postgres://postgres:${PASSWORD}@127.0.0.1:${port}/postgres`
    const rows = (sql) => onPostgres(tls ? `${url}?sslmode=no-verify` : url, sql)
    return { url, rows, start: () => at.start('pgbouncer', ['pgbouncer.ini'], () => rows('select 1')) }
  })
}
