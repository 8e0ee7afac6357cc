// Installs the package as its users do, and uses it. It needs the registry, so it is not part of `npm test`.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { after, before, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import Sqlite from 'better-sqlite3'
import { build } from 'esbuild'
import { BINDING, copyProject, readJson, runAsync } from './commands.mjs'

const root = mkdtempSync(join(tmpdir(), 'joinery-package-'))
const database = join(root, 'blog.db')
const tarball = join(root, `graphql-joinery-${readJson('package.json').version}.tgz`)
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

const COMMONJS_APP = `
import Sqlite from 'better-sqlite3'
import { createGateway, sql } from 'graphql-joinery'
import { Kysely, SqliteDialect } from 'kysely'

const db = new Kysely<{ posts: { title: string } }>({
  dialect: new SqliteDialect({ database: new Sqlite(${JSON.stringify(database)}) }),
})
// @ts-expect-error: it would pass if the package had no types
export const mistake = () => createGateway({ database: db, explains: true })
createGateway({
  database: db,
  typeDefs: 'type Query { posts: [Post!]! } type Post { loud: String! }',
  types: { Post: { computed: { loud: (row) => sql\`upper(\${row.ref('title')})\` } } },
}).then(async (gateway) => {
  const same: typeof db = gateway.db
  console.log(JSON.stringify(await gateway.execute({ query: '{ posts { loud } }' })))
  await gateway.close()
  await same.destroy()
})
`

/** A glob, a child process for the write and the native binding are what a bundle can lose. */
const BUNDLED_APP = `
import { createGateway } from 'graphql-joinery'

async function main(database) {
  const gateway = await createGateway({ database, schema: '*.graphql', types: { Post: { mutations: true } } })
  const query = 'mutation { updatePost(id: 1, input: { title: "Bundled" }) { title } }'
  console.log(JSON.stringify(await gateway.execute({ query })))
  await gateway.close()
}
process.on('warning', () => (process.exitCode = 1))
main(process.argv[2])
`

/** The paths in the tarball. */
let packed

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
  // `npm run test:package` has just built it.
  const report = await runAsync('.', ['npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', root])
  packed = Object.values(JSON.parse(report))[0].files.map(({ path }) => path)
})
after(() => rmSync(root, { recursive: true }))

test('the lock file names no registry', () => {
  assert.doesNotMatch(readFileSync('package-lock.json', 'utf8'), /"resolved":/)
})

// Each installs into a folder of its own.
describe('installing', { concurrency: true }, () => {
  test("npm pack's tarball passes publint, installs and works", async (t) => {
    const strays = packed.filter((path) => !/^(dist\/|package\.json|README|LICENSE)/.test(path))
    assert.deepEqual(strays, [])
    assert.match(await runAsync('.', ['npx', '--no', 'publint', 'run', tarball, '--strict']), /All good/)
    const folder = await installAndUse('from-tarball', tarball)

    await t.test('in a CommonJS application, under each way of resolving modules', async () => {
      const app = project(join(folder, 'commonjs'), { type: 'commonjs' })
      writeFileSync(join(app, 'app.ts'), COMMONJS_APP)
      // The binding's own types are not installed here.
      writeFileSync(join(app, 'sqlite.d.ts'), "declare module 'better-sqlite3'")
      for (const module of ['commonjs', 'node16', 'nodenext']) {
        await compile(app, ['app.ts', 'sqlite.d.ts', '--module', module, '--esModuleInterop'])
      }
      assert.deepEqual(await answerOf(app, 'app.js'), { data: { posts: [{ loud: 'HELLO' }] } })
    })

    for (const format of ['cjs', 'esm']) {
      await t.test(`in an esbuild bundle as ${format}, or it says what to mark as external`, async () => {
        const beside = join(folder, format)
        const file = await bundle(beside, format)
        assert.deepEqual(await answerOf(beside, file, 'blog.db'), { data: { updatePost: { title: 'Bundled' } } })
        const alone = join(root, `alone-${format}`)
        cpSync(beside, alone, { recursive: true })
        await assert.rejects(answerOf(alone, file, 'blog.db'), /mark graphql-joinery as external/)
      })
    }

    await t.test('on a WAL file in a read-only folder, it says why the file does not open', async () => {
      const volume = join(root, 'volume')
      cpSync(database, join(volume, 'blog.db'))
      const db = new Sqlite(join(volume, 'blog.db'))
      db.pragma('journal_mode = WAL')
      db.close()
      chmodSync(volume, 0o555)
      t.after(() => chmodSync(volume, 0o755))
      const command = [process.execPath, join(folder, 'node_modules/.bin/joinery')]
      // Root may write to any folder.
      const options = { cwd: volume, ...(process.getuid() === 0 && { uid: 1000, gid: 1000 }) }
      await assert.rejects(assertServes(command, options, 'blog.db'), /in WAL mode.*folder is read-only/)
    })
  })

  test('pnpm installs the tarball, and SQLite asks for its build to be approved', async () => {
    const tool = project(join(root, 'pnpm'), {})
    // Later majors need Node 22.
    await runAsync(tool, ['npm', 'install', 'pnpm@10'], env)
    const pnpm = join(tool, 'node_modules/.bin/pnpm')
    const folder = project(join(root, 'with-pnpm'), {})
    const command = [join(folder, 'node_modules/.bin/joinery')]
    // Otherwise pnpm would reuse the binding of an earlier run.
    const settings = { ...env, npm_config_side_effects_cache: 'false' }
    await runAsync(folder, [pnpm, 'add', tarball], settings)
    await assert.rejects(assertServes(command, { cwd: folder }), /pnpm approve-builds/)
    // What `pnpm approve-builds` writes, after its prompt.
    writeFileSync(join(folder, 'pnpm-workspace.yaml'), 'onlyBuiltDependencies: [better-sqlite3]')
    await runAsync(folder, [pnpm, 'rebuild', 'better-sqlite3'], settings)
    await assertServes(command, { cwd: folder })
  })

  test('where better-sqlite3 does not compile, it installs, bundles and reaches a server', async (t) => {
    const folder = project(join(root, 'without-sqlite'), {})
    // Node's headers are not in that folder, so the build fails at once.
    const failing = { ...env, npm_config_build_from_source: 'true', npm_config_nodedir: folder }
    await runAsync(folder, ['npm', 'install', tarball], failing)
    const command = [join(folder, 'node_modules/.bin/joinery')]
    await assert.rejects(assertServes(command, { cwd: folder }), /better-sqlite3, which is not installed/)

    let connections = 0
    const server = createServer((socket) => {
      connections++
      socket.destroy()
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    t.after(() => server.close())
    const app = join(folder, 'app')
    const file = await bundle(app, 'cjs')
    for (const scheme of ['postgres', 'mysql']) {
      const url = `${scheme}://user@127.0.0.1:${server.address().port}/blog`
      for (const start of [() => assertServes(command, { cwd: folder }, url), () => answerOf(app, file, url)]) {
        connections = 0
        await assert.rejects(start, /Cannot connect to the database/)
        assert.ok(connections > 0)
      }
    }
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

function project(folder, manifest) {
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest))
  return folder
}

async function installAndUse(name, specifier) {
  const folder = project(join(root, name), { type: 'module' })
  await runAsync(folder, ['npm', 'install', specifier], env)
  await assertServes(['npx', '--no', 'joinery'], { cwd: folder })

  writeFileSync(join(folder, 'app.ts'), APP)
  await compile(folder, ['app.ts', '--module', 'nodenext'])
  assert.deepEqual(await answerOf(folder, 'app.js'), { data: { posts: [{ title: 'Hello' }] } })
  return folder
}

function compile(folder, args) {
  const types = ['--typeRoots', dirname(resolve('node_modules/@types/node')), '--types', 'node', '--skipLibCheck']
  const tsc = resolve('node_modules/typescript/bin/tsc')
  return runAsync(folder, [process.execPath, tsc, ...args, '--strict', '--target', 'es2022', ...types])
}

async function answerOf(folder, ...args) {
  return JSON.parse(await runAsync(folder, [process.execPath, ...args]))
}

/** Puts BUNDLED_APP with nothing external, its SDL and a database into a folder. Gives the bundle's name. */
async function bundle(folder, format) {
  cpSync(database, join(folder, 'blog.db'))
  writeFileSync(join(folder, 'blog.graphql'), 'type Query { posts: [Post!]! } type Post { id: ID!  title: String! }')
  const file = format === 'esm' ? 'bundle.mjs' : 'bundle.cjs'
  const stdin = { contents: BUNDLED_APP, resolveDir: folder }
  await build({ stdin, outfile: join(folder, file), bundle: true, platform: 'node', format, logLevel: 'error' })
  return file
}

async function assertServes([command, ...args], options, target = database) {
  const server = spawn(command, [...args, 'serve', '--database', target, '--port', '0'], {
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
