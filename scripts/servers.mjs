// Installs (once) and starts MySQL and the newest PostgreSQL and MariaDB on loopback ports, and prints their URLs as
// shell assignments. `npm run servers -- stop` stops them. They come from Debian's unstable suite, each in a root file
// system of its own, so they leave the machine's packages alone.
import { spawn, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

const HOME = process.env.JOINERY_SERVERS_DIR ?? '/var/lib/joinery-servers'

/** MySQL and MariaDB conflict as packages, hence two root file systems. */
const ROOTS = {
  mysql: ['mysql-server-core', 'mysql-client-core'],
  others: ['mariadb-server-core', 'mariadb-server', 'mariadb-client', 'postgresql'],
}

// The data is for tests, so none of the servers waits for the disk.
const innodb = (name, port) => [
  `--datadir=/data/${name}`,
  `--socket=/data/${name}.sock`,
  `--port=${port}`,
  '--user=root',
  '--bind-address=127.0.0.1',
  '--skip-log-bin',
  '--innodb-flush-log-at-trx-commit=0',
  '--innodb-doublewrite=0',
  '--innodb-file-per-table=0',
]
const postgresBin = (tool) =>
  `/usr/lib/postgresql/${readdirSync(join(HOME, 'others/usr/lib/postgresql'))[0]}/bin/${tool}`

const SERVERS = [
  {
    name: 'mysql',
    root: 'mysql',
    variable: 'MYSQL_URL',
    url: 'mysql://root@127.0.0.1:13306/',
    initialize: () => ['mysqld', '--no-defaults', '--initialize-insecure', '--user=root', '--datadir=/data/mysql'],
    start: () => ['mysqld', '--no-defaults', ...innodb('mysql', 13306), '--mysqlx=OFF', '--secure-file-priv=NULL'],
    ping: () => ['mysqladmin', '--no-defaults', '--socket=/data/mysql.sock', 'ping'],
  },
  {
    name: 'mariadb',
    root: 'others',
    variable: 'MARIADB_URL',
    url: 'mariadb://root@127.0.0.1:13307/',
    initialize: () => [
      'mariadb-install-db',
      '--no-defaults',
      '--user=root',
      '--datadir=/data/mariadb',
      '--auth-root-authentication-method=normal',
      '--skip-test-db',
    ],
    start: () => ['mariadbd', '--no-defaults', ...innodb('mariadb', 13307)],
    ping: () => ['mariadb-admin', '--no-defaults', '--socket=/data/mariadb.sock', 'ping'],
  },
  {
    name: 'postgres',
    root: 'others',
    user: 'postgres',
    variable: 'POSTGRES_URL',
    url: 'postgres://postgres@127.0.0.1:15432/postgres',
    signal: 'SIGINT',
    initialize: () => [postgresBin('initdb'), '--auth=trust', '--locale=C.UTF-8', '--no-sync', '/data/postgres'],
    start: () => [
      postgresBin('postgres'),
      ...['-D', '/data/postgres', '-p', '15432', '-h', '127.0.0.1', '-k', '/data', '-F'],
      // The root file system has no /dev/shm.
      ...['-c', 'dynamic_shared_memory_type=mmap'],
    ],
    ping: () => [postgresBin('pg_isready'), '--host=127.0.0.1', '--port=15432'],
  },
]

function fail(message) {
  console.error(message)
  process.exit(1)
}

function run([command, ...args]) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
  const { status, stdout, stderr, error } = spawnSync(command, args, { env, encoding: 'utf8', maxBuffer: 2 ** 26 })
  if (status !== 0) fail(`${command} ${args.join(' ')} failed:\n${error?.message ?? stdout + stderr}`)
  return stdout
}

const inRoot = ({ root, user }, command) => [
  'chroot',
  ...(user ? [`--userspec=${user}:${user}`] : []),
  join(HOME, root),
  ...command,
]

/** The archive from which apt takes this machine's own release. */
function mirror() {
  run(['apt-get', 'update', '-qq'])
  const [uri] = run(['apt-get', 'indextargets', '--format', '$(REPO_URI)', 'Label: Debian']).split('\n')
  return uri || fail('apt has no Debian archive among its sources.')
}

function install(root) {
  const folder = join(HOME, root)
  const installed = join(folder, '.installed')
  if (existsSync(installed)) return
  console.error(`Installing ${ROOTS[root].join(', ')} in ${folder}. This takes a minute or two.`)
  const archive = mirror()
  if (!existsSync('/usr/sbin/debootstrap')) run(['apt-get', 'install', '-y', '-qq', 'debootstrap'])
  rmSync(folder, { recursive: true, force: true })
  mkdirSync(folder, { recursive: true })
  run(['debootstrap', '--variant=minbase', `--include=${ROOTS[root]}`, 'sid', folder, archive])
  run(['install', '-d', '-m', '1777', join(folder, 'data')])
  for (const server of SERVERS) if (server.root === root) run(inRoot(server, server.initialize()))
  writeFileSync(installed, '')
}

const pidFile = ({ name }) => join(HOME, `${name}.pid`)

function answers(server) {
  const [command, ...args] = inRoot(server, server.ping())
  return spawnSync(command, args).status === 0
}

async function start(server) {
  if (answers(server)) return
  const logFile = join(HOME, `${server.name}.log`)
  const log = openSync(logFile, 'w')
  const [command, ...args] = inRoot(server, server.start())
  const child = spawn(command, args, { detached: true, stdio: ['ignore', log, log] })
  child.unref()
  writeFileSync(pidFile(server), String(child.pid))
  for (let tries = 0; !answers(server); tries++) {
    if (child.exitCode !== null || tries === 600) fail(`${server.name} did not start:\n${readFileSync(logFile)}`)
    await sleep(200)
  }
}

async function stop(server) {
  // A server that does not answer has left a stale pid, which may be another process's by now.
  if (!existsSync(pidFile(server)) || !answers(server)) return
  const pid = Number(readFileSync(pidFile(server)))
  process.kill(pid, server.signal ?? 'SIGTERM')
  while (existsSync(`/proc/${pid}/root`)) await sleep(100)
  rmSync(pidFile(server))
}

const [action = 'start'] = process.argv.slice(2)
if (!['start', 'stop'].includes(action)) fail('Usage: npm run servers [-- stop]')
if (!existsSync('/etc/debian_version') || process.getuid?.() !== 0) {
  fail('This script is for Debian, as root. Elsewhere, start the servers of docker-compose.yml: see its first lines.')
}

if (action === 'stop') {
  await Promise.all(SERVERS.map(stop))
} else {
  for (const root of Object.keys(ROOTS)) install(root)
  await Promise.all(SERVERS.map(start))
  for (const { variable, url } of SERVERS) console.log(`export ${variable}=${url}`)
}
