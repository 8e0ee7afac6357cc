import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { createGateway } from 'graphql-joinery'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { examples } from '../demo/examples.js'
import { generateRows } from '../demo/rows.js'
import { seed } from '../demo/seed.js'
import { tables } from '../demo/tables.js'
import config from '../relations.config.js'
import { engines, loginTo, mysqlEngines, scratch } from './support/scratch.js'

const rows = generateRows()
const answers = new Map()

describe.each(engines)('the demo on %s', (engine) => {
  let database
  let gateway
  const ask = async (query) => {
    const { data, errors, extensions } = await gateway.execute({ query, explain: true })
    expect(errors).toBeUndefined()
    return { data: JSON.parse(JSON.stringify(data)), statements: extensions.joinery.statements }
  }
  beforeAll(async () => {
    database = await scratch(engine)
    await seed(database.url)
    gateway = await createGateway({ ...config, database: database.url })
  })
  afterAll(async () => {
    await gateway?.close()
    await database?.drop()
  })

  test("answers posts, their authors and the authors' teams from one statement", async () => {
    const { data, statements } = await ask('{ posts { author { team { name } } } }')
    const expected = rows.posts
      .filter((post) => !post.deleted_at)
      .map((post) => rows.teams[rows.users[post.author_id - 1].team_id - 1])
      .map((team) => ({ author: { team: team ? { name: team.name } : null } }))
    expect(data.posts).toEqual(expected)
    expect(statements).toHaveLength(1)
  })

  test.each(examples.map((query) => [/^(?:query|mutation|subscription) (\w+)/m.exec(query)[1], query]))(
    'runs the example %s, with the answer of the other engines',
    async (name, query) => {
      const { data, statements } = await ask(query.replace(/^subscription/m, 'query'))
      for (const value of Object.values(data)) expect([null, 0, []]).not.toContainEqual(value)
      if (name === 'Fallback') return expect(statements.at(-1).reason).toMatch(/resolver/)
      if (name !== 'Write') expect(statements).toHaveLength(1)
      if (!answers.has(name)) answers.set(name, data)
      expect(data).toEqual(answers.get(name))
    },
  )

  test('serves every field that the examples leave out', async () => {
    const { data } = await ask(`{
      teams(limit: 1) { budget organization { name } }
      user(id: 1) { joinedOn latestPost { publishedAt } commentsCount }
      post(id: 20, trashed: WITH) { status views deletedAt category { name postsCount } reactions { user { name } } }
      comments(limit: 1) { post { id } reactionsCount }
      tags(limit: 1) { postsCount }
    }`)
    expect(data.teams[0].budget).toBe(rows.teams[0].budget)
    expect(data.user.joinedOn).toBe(rows.users[0].joined_on)
    expect(data.post.deletedAt).toBe(`${rows.posts[19].deleted_at.replace(' ', 'T')}Z`)
  })
})

describe.each(engines)('seeding on %s', (engine) => {
  let database
  const count = async (table) => Number((await database.rows(`select count(*) as n from ${table}`))[0].n)
  const expectComplete = async () => {
    for (const { name } of tables) expect([name, await count(name)]).toEqual([name, rows[name].length])
  }
  beforeEach(async () => {
    database = await scratch(engine)
  })
  afterEach(() => database.drop())

  test("leaves other tables alone, and on a second run the visitor's own rows too", async () => {
    await database.run('create table invoices (id int); insert into invoices values (7)')
    expect(await seed(database.url)).toBe(true)
    await expectComplete()
    await database.run("insert into tags (name) values ('mine')")
    expect(await seed(database.url)).toBe(false)
    expect(await count('tags')).toBe(rows.tags.length + 1)
    expect(await database.rows('select id from invoices')).toEqual([{ id: 7 }])
  })

  test.each(['users', 'post'])('changes nothing where someone else has a table %s', async (name) => {
    await database.run(`create table ${name} (id int); insert into ${name} values (7)`)
    await expect(seed(database.url)).rejects.toThrow(`under names that it needs: ${name}. Nothing was changed.`)
    expect(await database.rows(`select * from ${name}`)).toEqual([{ id: 7 }])
    await expect(count('organizations')).rejects.toThrow()
  })

  test('does not take a table for its own because its own once had that name', async () => {
    await seed(database.url)
    await database.run('drop table reactions; create table reactions (id int); insert into reactions values (7)')
    await expect(seed(database.url)).rejects.toThrow('reactions')
    expect(await count('reactions')).toBe(1)
  })

  test('finishes after a run that ended among the tables, or before its rows were committed', async () => {
    await seed(database.url)
    await database.run('drop table reactions; drop table comments')
    expect(await seed(database.url)).toBe(true)
    await expectComplete()
    await database.run(
      tables
        .toReversed()
        .map(({ name }) => `delete from ${name}`)
        .join(';'),
    )
    expect(await seed(database.url)).toBe(true)
    await expectComplete()
  })

  test("keeps the rows of a table that refers to one of the demo's", async () => {
    await seed(database.url)
    await database.run(`
      create table notes (user_id int, foreign key (user_id) references users (id) on delete cascade);
      insert into notes values (1); drop table reactions`)
    await expect(seed(database.url)).rejects.toThrow('notes')
    expect(await count('notes')).toBe(1)
    expect(await count('comments')).toBe(rows.comments.length)
  })
})

describe('npm start', () => {
  /** A copy of the project that shares this one's installed packages and build. */
  function project() {
    const folder = mkdtempSync(join(tmpdir(), 'joinery demo '))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    for (const name of ['package.json', 'relations.config.ts', 'scripts', 'schema', 'demo']) {
      cpSync(name, join(folder, name), { recursive: true })
    }
    for (const name of ['node_modules', 'dist']) symlinkSync(resolve(name), join(folder, name))
    cpSync('src/index.ts', join(folder, 'src/index.ts'), { preserveTimestamps: true })
    return folder
  }
  const environment = (url) => ({ ...process.env, DATABASE_URL: url })

  test.each(engines)('seeds, and serves a chain and a walk from one statement each, on %s', async (engine) => {
    const database = engine === 'sqlite' ? undefined : await scratch(engine)
    onTestFinished(() => database?.drop())
    const databaseUrl = mysqlEngines.includes(engine) ? await loginTo(database, 'all on *') : database?.url
    const cwd = project()
    const npm = spawn('npm', ['start', '--', '--port', '0'], { cwd, env: environment(databaseUrl), detached: true })
    const closed = once(npm, 'close')
    const url = await new Promise((found, failed) => {
      let output = ''
      for (const stream of [npm.stdout, npm.stderr]) {
        stream.on('data', (chunk) => {
          output += chunk
          const match = /http:\/\/127\.0\.0\.1:\d+\/graphql/.exec(output)
          if (match) found(match[0])
        })
      }
      closed.then(() => failed(new Error(output)))
    })
    async function ask(query) {
      const response = await fetch(`${url}?${new URLSearchParams({ query })}`, {
        headers: { 'x-joinery-explain': '1' },
      })
      const { data, errors, extensions } = await response.json()
      expect(errors).toBeUndefined()
      expect(extensions.joinery.statements).toHaveLength(1)
      return data
    }
    try {
      expect((await ask('{ posts { author { team { name } } } }')).posts.length).toBeGreaterThan(200)
      const { categories } = await ask('{ categories { name ancestors { name } } }')
      const ancestorsOf = (name) => categories.find((row) => row.name === name).ancestors.map((row) => row.name)
      expect(['Forms', 'Frontend', 'Engineering'].map(ancestorsOf)).toEqual([
        ['Frontend', 'Engineering'],
        ['Engineering'],
        [],
      ])
      expect(existsSync(join(cwd, 'demo.db'))).toBe(engine === 'sqlite')
    } finally {
      process.kill(-npm.pid)
      await closed
    }
  })

  test('ends with one line when DATABASE_URL names a file that is missing', async () => {
    const cwd = project()
    const run = promisify(execFile)('npm', ['start', '--silent'], { cwd, env: environment('sqlite:typo.db') })
    await expect(run).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^joinery demo: The SQLite file .*typo\.db does not exist\.\n$/),
    })
    expect(existsSync(join(cwd, 'typo.db'))).toBe(false)
  })
})
