// Installs the package as its users do, and uses it. It needs the registry, so it is not part of `npm test`.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { after, before, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import Sqlite from 'better-sqlite3'
import { BINDING, copyProject, readJson, runAsync } from './commands.mjs'

const root = mkdtempSync(join(tmpdir(), 'joinery-package-'))
const database = join(root, 'blog.db')
const env = {
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_better_sqlite3_local_prebuilds: root,
}

const APP = `
import { createGateway, defineConfig, useJoinery } from 'graphql-joinery'
import { createYoga } from 'graphql-yoga'

const config = defineConfig({
  database: ${JSON.stringify(database)},
  typeDefs: 'type Query { posts: [Post!]! } type Post { title: String! }',
})
export const mistakes = () => [
  // @ts-expect-error: it would pass if the package had no types
  useJoinery({ ...config, explains: true }),
  // @ts-expect-error
  createGateway(),
]
const yoga = createYoga({ plugins: [useJoinery(config)] })
console.log(await (await yoga.fetch('http://localhost/graphql?query={posts{title}}')).text())
await yoga.dispose()
`

before(async () => {
  chmodSync(root, 0o755)
  const db = new Sqlite(database)
  db.exec(`
    create table users (id integer primary key, name text not null);
    create table posts (id integer primary key, user_id integer references users, title text not null);
    insert into users values (1, 'Ada');
    insert into posts values (1, 1, 'Hello')`)
  db.close()
  // better-sqlite3's install script finds the binding that is already built, instead of compiling it for minutes.
  const { version } = readJson('node_modules/better-sqlite3/package.json')
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`
  await runAsync('node_modules/better-sqlite3', ['tar', '-czf', join(root, name), BINDING])
})
after(() => rmSync(root, { recursive: true }))

test('the lock file names no registry', () => {
  assert.doesNotMatch(readFileSync('package-lock.json', 'utf8'), /"resolved":/)
})

// Each installs into a folder of its own.
describe('installing', { concurrency: true }, () => {
  test("npm pack's tarball passes publint, installs and works", async () => {
    // `npm run test:package` has just built it.
    const packed = await runAsync('.', ['npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', root])
    const [{ filename, files }] = Object.values(JSON.parse(packed))
    const strays = files.map(({ path }) => path).filter((path) => !/^(dist\/|package\.json|README|LICENSE)/.test(path))
    assert.deepEqual(strays, [])
    assert.match(await runAsync('.', ['npx', '--no', 'publint', 'run', join(root, filename), '--strict']), /All good/)
    await installAndUse('from-tarball', join(root, filename))
  })

  test('a git URL installs and works', async () => {
    const repository = copyProject(join(root, 'repository'))
    await runAsync(repository, ['git', 'init', '--quiet'])
    await runAsync(repository, ['git', 'add', '.'])
    const settings = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false']
    await runAsync(repository, ['git', ...settings, 'commit', '--quiet', '--message', 'The working tree'])
    await installAndUse('from-git', `git+${pathToFileURL(repository)}`)
  })

  test("the Dockerfile's build steps, run without Docker, give a server that needs no root", async () => {
    const dockerfile = readFileSync('Dockerfile', 'utf8')
    const folder = join(root, 'image')
    mkdirSync(folder)
    for (const [, step, text] of dockerfile.matchAll(/^(COPY|RUN) (?!--from)(.*)$/gm)) {
      if (step === 'RUN') await runAsync(folder, ['sh', '-c', text], env)
      else for (const name of text.split(' ').slice(0, -1)) cpSync(name, join(folder, name), { recursive: true })
    }
    const [uid, gid] = dockerfile
      .match(/^USER (\d+):(\d+)$/m)
      .slice(1)
      .map(Number)
    assert.notEqual(uid, 0)
    const [, main] = JSON.parse(dockerfile.match(/^ENTRYPOINT (.*)$/m)[1])
    const command = [process.execPath, main.replace('/opt/joinery', folder)]
    await assertServes(command, { cwd: root, ...(process.getuid() === 0 && { uid, gid }) })
  })
})

async function installAndUse(name, specifier) {
  const folder = join(root, name)
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type: 'module' }))
  await runAsync(folder, ['npm', 'install', specifier], env)
  await assertServes(['npx', '--no', 'joinery'], { cwd: folder })

  writeFileSync(join(folder, 'app.ts'), APP)
  const types = ['--typeRoots', dirname(resolve('node_modules/@types/node')), '--types', 'node', '--skipLibCheck']
  const tsc = resolve('node_modules/typescript/bin/tsc')
  await runAsync(folder, [
    process.execPath,
    tsc,
    'app.ts',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    ...types,
  ])
  assert.deepEqual(JSON.parse(await runAsync(folder, [process.execPath, 'app.js'])), {
    data: { posts: [{ title: 'Hello' }] },
  })
}

async function assertServes([command, ...args], options) {
  const server = spawn(command, [...args, 'serve', '--database', database, '--port', '0'], {
    ...options,
    detached: true,
  })
  const closed = once(server, 'close')
  const url = await new Promise((found, failed) => {
    let output = ''
    const read = (chunk) => {
      output += chunk
      const match = /http:\S+\/graphql/.exec(output)
      if (match) found(match[0])
    }
    server.stdout.on('data', read)
    server.stderr.on('data', read)
    closed.then(() => failed(new Error(output)), failed)
  })
  try {
    const answer = await fetch(`${url}?query={posts{title user{name}}}`)
    assert.deepEqual(await answer.json(), { data: { posts: [{ title: 'Hello', user: { name: 'Ada' } }] } })
    const script = await fetch(new URL('graphiql/graphiql.js', url))
    assert.ok((await script.text()).length > 100_000)
  } finally {
    process.kill(-server.pid)
    await closed
  }
}
