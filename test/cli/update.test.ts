import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { extendConfig } from '../../src/infer/update/extend-config.js'
import { engines, scratch } from '../support/scratch.js'
import { folder, save, serve, succeeds } from './support.js'

const [SDL, CONFIG, RECORD] = ['schema/schema.graphql', 'relations.config.ts', 'joinery-init.json']

const BEFORE = `
create table users (id int primary key, name varchar(20), email varchar(20));
create table posts (id int primary key, title varchar(20), author_id int, foreign key (author_id) references users (id));
create table comments (id int primary key, post_id int);
create table audits (id int primary key, user_id int);
create table scratch_log (id int primary key);
insert into users values (1, 'Ann', 'a@b.c'), (2, 'Bo', null);
insert into posts values (1, 'First', 1);
insert into comments values (1, 1);`

const migration = (engine) => `
alter table posts add column subtitle varchar(20);
alter table posts add column comments int;
alter table posts add column editor_id int ${/^m/.test(engine) ? ', add constraint edited foreign key (editor_id)' : ''} references users (id);
alter table audits add column reason varchar(20);
create table tags (id int primary key, name varchar(20), user_id int, audit_id int, api_key varchar(20));
create table post_tag (post_id int, tag_id int, primary key (post_id, tag_id),
  foreign key (post_id) references posts (id), foreign key (tag_id) references tags (id));
create table other_log (id int primary key);
update posts set subtitle = 'More', comments = 9, editor_id = 2;
insert into tags values (1, 'sql', 2, null, null);
insert into post_tag values (1, 1);`

async function project(engine) {
  const database = await scratch(engine)
  onTestFinished(() => database.drop())
  await database.run(BEFORE)
  const cwd = folder()
  await succeeds(['init', '--database', database.url, '--exclude', '*_log'], { cwd })
  const read = (name) => readFileSync(join(cwd, name), 'utf8')
  const edit = (name, change) => save(cwd, { [name]: change(read(name)) })
  return { database, cwd, read, edit }
}

function keepsEveryLine(before, after) {
  const rest = after.split('\n').values()
  return before.split('\n').every((line) => {
    for (let next = rest.next(); !next.done; next = rest.next()) if (next.value === line) return true
    return false
  })
}

test.each(engines)('init --update keeps the edits and serves what a migration added, on %s', async (engine) => {
  const { database, cwd, read, edit } = await project(engine)
  edit(SDL, (text) =>
    `# Ours.\n${text}`
      .replace(/type Audit \{[^}]*\}\n/, '')
      .replace(/^ {2}(audits?\b|email).*\n/gm, '')
      .replace(/\bComment\b/g, 'Remark'),
  )
  edit(CONFIG, (text) =>
    text
      .replace(/^ {4}(Audit|User): \{\n[\s\S]*?\n {4}\},\n/gm, '')
      .replace("'Comment'", "'Remark'")
      .replace('Comment: {', "Remark: { // renamed {\n      table:   'comments',")
      .replace('  types: {', "  limits: {depth: /[}']/.test('}') ? 9 : 8},\n  types: {"),
  )
  const edited = [read(SDL), read(CONFIG)]
  await database.run(migration(engine))

  const { stdout, stderr } = await succeeds(['init', '--update'], { cwd })
  expect(stdout).toContain('Added 1 type')
  expect(stderr).toContain('Left out tags.api_key')
  expect(read(SDL).startsWith(edited[0])).toBe(true)
  expect(keepsEveryLine(edited[1], read(CONFIG))).toBe(true)
  expect(read(SDL)).not.toMatch(/Audit|email|Log|Comment/)

  const server = await serve([], { cwd })
  onTestFinished(() => server.stop())
  const data = await server.data(`{
    tags { name user { name } posts { subtitle commentsValue comments { __typename } editor { name } } }
    users { posts { id } editorPosts { id } }
  }`)
  expect(data).toEqual({
    tags: [
      {
        name: 'sql',
        user: { name: 'Bo' },
        posts: [{ subtitle: 'More', commentsValue: 9, comments: [{ __typename: 'Remark' }], editor: { name: 'Bo' } }],
      },
    ],
    users: [
      { posts: [{ id: '1' }], editorPosts: [] },
      { posts: [], editorPosts: [{ id: '1' }] },
    ],
  })

  const updated = [SDL, CONFIG, RECORD].map(read)
  expect((await succeeds(['init', '--update'], { cwd })).stdout).toContain('nothing new')
  expect([SDL, CONFIG, RECORD].map(read)).toEqual(updated)
})

test.each([
  ['no record', ({ cwd }) => rmSync(join(cwd, RECORD))],
  ['a config that it cannot extend', ({ edit }) => edit(CONFIG, (text) => text.replace(/types: \{\n/, 'types: {'))],
])('with %s, init --update prints the lines to add', async (_, spoil) => {
  const made = await project('sqlite')
  spoil(made)
  const before = [SDL, CONFIG].map(made.read)
  await made.database.run(migration('sqlite'))
  const { stdout, stderr } = await succeeds(['init', '--update'], { cwd: made.cwd })
  expect(stderr).toContain('Nothing was written')
  expect(stdout).toMatch(/extend type Post \{\n {2}subtitle: String\n[\s\S]*type Tag \{[\s\S]*user: belongsTo\('User'/)
  expect([SDL, CONFIG].map(made.read)).toEqual(before)
})

test('a config is extended in its own line endings, and not past a spread', () => {
  const members = { types: { Tag: { table: 'tag' } } }
  expect(extendConfig('export default {\r\n  types: {\r\n  },\r\n}', { types: {} }, members, [])).toBe(
    "export default {\r\n  types: {\r\n    Tag: {\r\n      table: 'tag',\r\n    },\r\n  },\r\n}",
  )
  expect(extendConfig('export default {\n  ...shared,\n}', { types: {} }, members, [])).toBeUndefined()
})
