import { beforeEach, describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { reset, snapshot, world } from './world.js'

describe.each(engines)('nested writes on %s', (engine) => {
  const app = fixture(engine, world)
  beforeEach(() => reset(app.database, world.tables))

  const user = async (id, input, selection = 'id') =>
    (await app.data(`mutation { updateUser(id: ${id}, input: ${input}) { ${selection} } }`)).updateUser
  const post = async (input, selection) =>
    (await app.data(`mutation { updatePost(id: 1, input: ${input}) { ${selection} } }`)).updatePost
  const options = async (id) =>
    (
      await app.database.rows(
        `select ${engine === 'postgres' ? 'options::text' : "concat(options, '')"} as text from users where id = ${id}`,
      )
    )[0].text

  test('rows are created at any depth, on both sides of a key', async () => {
    const { createNote } = await app.data(`mutation { createNote(input: { text: "n", about: { Post: { create: {
      title: "p"
      user: { create: { name: "dee", profile: { create: { bio: "b" } } } }
      tags: { attach: [{ id: 2, pivot: { weight: 7 } }] }
      notes: { create: [{ text: "first" }] }
    } } } }) { about { ... on Post { title user { name profile { bio } } tags { id } notes { text } } } } }`)
    expect(createNote.about).toEqual({
      title: 'p',
      user: { name: 'dee', profile: { bio: 'b' } },
      tags: ids(2),
      notes: [{ text: 'first' }, { text: 'n' }],
    })
  })

  test('a polymorphic to-one is moved to another type and disconnected', async () => {
    const { id } = (
      await app.data('mutation { createNote(input: { text: "n", about: { Post: { connect: 1 } } }) { id } }')
    ).createNote
    const about = async (change) =>
      (await app.data(`mutation { updateNote(id: ${id}, input: { about: ${change} }) { about { __typename } } }`))
        .updateNote.about
    expect(await about('{ User: { connect: 1 } }')).toEqual({ __typename: 'User' })
    expect(await about('{ disconnect: true }')).toBeNull()
    expect(await app.database.rows('select about_type, about_id from notes')).toEqual([
      { about_type: null, about_id: null },
    ])
  })

  test('a has-one lets its old row go before it takes a new one', async () => {
    const { profile } = await user(1, '{ profile: { create: { bio: "old" } } }', 'profile { id }')
    expect(await user(1, '{ profile: { create: { bio: "new" } } }', 'profile { bio }')).toEqual({
      profile: { bio: 'new' },
    })
    expect(await user(1, `{ profile: { connect: ${profile.id} } }`, 'profile { bio }')).toEqual({
      profile: { bio: 'old' },
    })
    expect(await user(1, '{ profile: null }', 'profile { bio }')).toEqual({ profile: null })
  })

  test('a has-many is updated, and its delete is soft where the type has that', async () => {
    const change = '{ posts: { update: [{ id: 1, input: { score: 3 } }], connect: [2] } }'
    expect((await user(1, change, 'posts { id score }')).posts).toEqual([
      { id: '1', score: 3 },
      { id: '2', score: null },
    ])
    expect(await user(1, '{ posts: { delete: [1] } }', 'posts { id } gone: posts(trashed: ONLY) { id }')).toEqual({
      posts: ids(2),
      gone: ids(1),
    })
  })

  test('several rows cannot all connect one child', async () => {
    const before = await snapshot(app.database, world.tables)
    const mutation = 'mutation { updateUsers(where: { id: { gt: 0 } }, input: { posts: { connect: [2] } }, atMost: 9) }'
    expect(await app.error(mutation)).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('input.posts.connect'),
    })
    expect(await snapshot(app.database, world.tables)).toEqual(before)
  })

  test('sync leaves the links to hidden rows, and those of other types, alone', async () => {
    expect(await post('{ tags: { sync: [{ id: 1 }, { id: 2 }] } }', 'tags { id }')).toEqual({ tags: ids(1, 2) })
    expect(await post('{ tags: { sync: [] } }', 'tags { id }')).toEqual({ tags: [] })
    expect(await app.database.rows('select tag_id, taggable_type from taggables order by 1')).toEqual([
      { tag_id: 1, taggable_type: 'User' },
      { tag_id: 4, taggable_type: 'Post' },
    ])
  })

  test('attaching twice keeps one link, also in a junction without a key', async () => {
    await post('{ tags: { attach: [{ id: 1, pivot: { weight: 1 } }] } }', 'id')
    await post('{ tags: { attach: [{ id: 1, pivot: { weight: 2 } }] } }', 'id')
    const { tagsConnection } = await post(
      '{ tags: { attach: [{ id: 1 }, { id: 1 }] } }',
      'tagsConnection { edges { pivot { weight } } }',
    )
    expect(tagsConnection.edges).toEqual([{ pivot: { weight: 2 } }])
  })

  test('a symmetric link is one row, which either end can change and remove', async () => {
    await user(1, '{ friends: { attach: [{ id: 2, pivot: { since: 2020 } }] } }')
    await user(2, '{ friends: { attach: [{ id: 1, pivot: { since: 2021 } }] } }')
    expect(await app.database.rows('select since from friendships')).toEqual([{ since: 2021 }])
    expect(await user(2, '{ friends: { toggle: [{ id: 1 }, { id: 3 }] } }', 'friends { id }')).toEqual({
      friends: ids(3),
    })
  })

  test("a link gets the values of the relation's wherePivot, and sync keeps to it", async () => {
    await app.database.run("insert into memberships values (1, 3, 'reader')")
    expect(await user(1, '{ owned: { sync: [{ id: 1 }] } }', 'owned { id }')).toEqual({ owned: ids(1) })
    expect(await app.database.rows('select role from memberships order by tag_id')).toEqual([
      { role: 'owner' },
      { role: 'reader' },
    ])
  })

  test('a JSON write leaves the rest of the document as it was, long numbers included', async () => {
    const before = '{"z": 12345678901234567890.10, "likes": ["2", 4, null], "a": [1,  2]}'
    await app.database.run(`update users set options = '${before}' where id = 1`)
    expect(await user(1, '{ likes: { sync: [{ id: 3 }, { id: 2 }] } }', 'likes { id }')).toEqual({ likes: ids(3, 2) })
    await user(1, '{ theme: "dark", favourite: { connect: 1 } }')
    const expected =
      '{"z": 12345678901234567890.10, "likes": [4,null,3,"2"], "a": [1,  2],"look":{"theme":"dark"},"favourite":1}'
    // MySQL 8 stores a document in a form of its own.
    if (engine !== 'mysql') expect(await options(1)).toBe(expected)
    expect(await user(1, '{}', 'theme favourite { id }')).toEqual({ theme: 'dark', favourite: { id: '1' } })
  })

  test('the objects of a JSON array take a pivot, and keep their other properties', async () => {
    await app.database.run(`update users set options = '{"grants":[{"note":"x","tag":"1"}]}' where id = 1`)
    await user(1, '{ grants: { attach: [{ id: 1, pivot: { level: 2 } }, { id: 2 }] } }')
    expect(JSON.parse(await options(1))).toEqual({ grants: [{ note: 'x', tag: '1', level: 2 }, { tag: 2 }] })
  })

  test('the reverse of a JSON array writes the other rows', async () => {
    const likedBy = async (change) =>
      (await app.data(`mutation { updateTag(id: 1, input: { likedBy: ${change} }) { likedBy { id } } }`)).updateTag
        .likedBy
    expect(await likedBy('{ attach: [{ id: 1 }, { id: 2 }] }')).toEqual(ids(1, 2))
    expect(await likedBy('{ sync: [{ id: 2 }, { id: 3 }] }')).toEqual(ids(2, 3))
    expect(JSON.parse(await options(1))).toEqual({ likes: [] })
  })

  test('a JSON value of another kind is not overwritten', async () => {
    await app.database.run(`update users set options = '{"likes":"many"}' where id = 1`)
    expect(
      await app.error('mutation { updateUser(id: 1, input: { likes: { attach: [{ id: 1 }] } }) { id } }'),
    ).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: expect.stringContaining('input.likes'),
    })
  })

  test('composite keys are given as arguments, and as a JSON array where an ID stands for them', async () => {
    const { createShelf } = await app.data(
      'mutation { createShelf(input: { room: "a,b", position: 1, books: { create: [{}] } }) { booksCount } }',
    )
    expect(createShelf).toEqual({ booksCount: 1 })
    const { createBook } = await app.data(
      'mutation ($id: ID) { createBook(input: { shelf: { connect: $id } }) { shelf { booksCount } } }',
      { id: '["a,b",1]' },
    )
    expect(createBook).toEqual({ shelf: { booksCount: 2 } })
    expect(await app.data('mutation { deleteShelf(room: "a,b", position: 1) }')).toEqual({ deleteShelf: '["a,b",1]' })
  })

  test('a key that the database generates without a counter is returned', async () => {
    const { createToken } = await app.data('mutation { createToken(input: { name: "t" }) { id } }')
    expect(await app.database.rows('select id from tokens')).toEqual([{ id: createToken.id }])
  })

  test('a later field sees the earlier ones, through loaders too', async () => {
    const field = (alias, title) =>
      `${alias}: updatePost(id: 1, input: { title: "${title}" }) { user { batchedPosts { title } } }`
    const titles = Object.values(await app.data(`mutation { ${field('a', 'x')} ${field('b', 'y')} }`)).map(
      (row) => row.user.batchedPosts[0].title,
    )
    expect(titles).toEqual(['x', 'y'])
  })

  test.each([
    ['createTag(input: { name: "red" }) { id }', 'CONFLICT', 'input.name'],
    ['createTag(input: { id: 1, name: "pink" }) { id }', 'CONFLICT', 'input.id'],
    ['deleteUser(id: 1)', 'CONFLICT', 'deleteUser'],
    ['createPost(input: { title: "x" }) { id }', 'BAD_USER_INPUT', 'needs user'],
    ['updatePost(id: 1, input: { title: null }) { id }', 'BAD_USER_INPUT', 'input.title'],
    // MySQL's error names no column.
    [
      'updatePost(id: 1, input: { title: "x", score: -1 }) { id }',
      'BAD_USER_INPUT',
      engine === 'mysql' ? /^input.title or input.score breaks/ : /^input.score breaks/,
    ],
    ['updatePost(id: 1, input: { user: { disconnect: true } }) { id }', 'BAD_USER_INPUT', 'input.user'],
    [
      'updatePost(id: 1, input: { user: { connect: 2, create: { name: "x" } } }) { id }',
      'BAD_USER_INPUT',
      'one change',
    ],
    [
      'updateUser(id: 1, input: { posts: { create: [{ title: "x", user: { connect: 2 } }] } }) { id }',
      'BAD_USER_INPUT',
      'contradicts',
    ],
    ['updatePost(id: "1abc", input: { title: "x" }) { id }', 'NOT_FOUND', '1abc'],
    [
      'updatePost(id: 1, input: { title: "x", tags: { attach: [{ id: 1 }, { id: 4 }] } }) { id }',
      'NOT_FOUND',
      'input.tags.attach',
    ],
    [
      'updateUser(id: 1, input: { posts: { update: [{ id: 3, input: { title: "x" } }] } }) { id }',
      'NOT_FOUND',
      'input.posts.update',
    ],
    [
      'updateUser(id: 1, input: { posts: { update: [{ id: 2, input: { title: "x" } }] } }) { id }',
      'NOT_FOUND',
      'input.posts.update',
    ],
    ['createNote(input: { text: "x", postId: 3 }) { id }', 'NOT_FOUND', 'input.postId'],
    [
      'updateUser(id: 1, input: { name: "x", posts: { create: [{ title: "secret" }] } }) { id }',
      'FORBIDDEN',
      'input.posts.create.0',
    ],
    ['updatePosts(where: { id: {} }, input: { title: "x" }, atMost: 9)', 'BAD_USER_INPUT', 'where.id'],
    ['deletePosts(where: { and: [] }, atMost: 9)', 'BAD_USER_INPUT', 'where.and'],
    ['deletePosts(where: { or: [{ user: {} }] }, atMost: 9)', 'BAD_USER_INPUT', 'where.or.user'],
    ['deletePosts(where: { id: { gt: 0 } }, atMost: 1)', 'LIMIT_EXCEEDED', 'atMost'],
  ])('%s is refused and changes nothing', async (field, code, names) => {
    const before = await snapshot(app.database, world.tables)
    const error = await app.error(`mutation { ${field} }`)
    expect(error.code).toBe(code)
    expect(error.message).toMatch(names)
    expect(await snapshot(app.database, world.tables)).toEqual(before)
  })

  test('a field that its policy denies cannot be written', async () => {
    expect(
      await app.error('mutation { updateUser(id: 1, input: { name: "x" }) { id } }', {}, { guest: true }),
    ).toMatchObject({ code: 'FORBIDDEN' })
  })
})
