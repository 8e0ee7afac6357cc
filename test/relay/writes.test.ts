import { describe, expect, test } from 'vitest'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { gid, post, tag, topic, typeDefs, types, user, withIds, world } from './world.js'

describe.each(engines)('writes with global ids on %s', (engine) => {
  const f = fixture(engine, world)
  const write = async (field) => Object.values(await f.data(`mutation { ${field} }`))[0]

  test('a plain, foreign, trashed or hidden id is NOT_FOUND wherever it stands, and nothing changes', async () => {
    const everything = () => f.data('{ posts { title author { id } tags { id } } likes { subject { __typename } } }')
    const before = await everything()
    for (const id of ['3', user(3), 'x', post(4), post(5)]) {
      for (const field of [
        `updatePost(id: "${id}", input: { title: "no" }) { id }`,
        `deletePost(id: "${id}")`,
        `updateUser(id: "${user(1)}", input: { posts: { connect: ["${post(3)}", "${id}"] } }) { id }`,
        `updateUser(id: "${user(2)}", input: { posts: { delete: ["${id}"] } }) { id }`,
        `updateUser(id: "${user(2)}", input: { posts: { update: [{ id: "${id}", input: { title: "no" } }] } }) { id }`,
        `createLike(input: { subject: { Post: { connect: "${id}" } } }) { id }`,
      ])
        expect((await f.error(`mutation { ${field} }`)).code, field).toBe('NOT_FOUND')
    }
    for (const id of ['2', post(2)]) {
      for (const input of [`author: { connect: "${id}" }`, `tags: { sync: [{ id: "${id}" }] }`]) {
        const field = `updatePost(id: "${post(1)}", input: { ${input} }) { id }`
        expect((await f.error(`mutation { ${field} }`)).code, field).toBe('NOT_FOUND')
      }
      expect(await write(`deleteTags(where: { id: { eq: "${id}" } }, atMost: 9)`)).toBe(0)
      expect((await f.error(`mutation { createTag(input: { id: "${id}", name: "no" }) { id } }`)).code).toBe(
        'BAD_USER_INPUT',
      )
    }
    expect(await everything()).toEqual(before)
  })

  test('to-ones, polymorphic to-ones and parents', async () => {
    const change = (input) => write(`updatePost(id: "${post(3)}", input: { ${input} }) { id author { id } }`)
    expect(await change(`author: { connect: "${user(1)}" }`)).toEqual({ id: post(3), author: { id: user(1) } })
    expect(await change('author: { disconnect: true }')).toEqual({ id: post(3), author: null })
    expect(await change('authorId: 2')).toEqual({ id: post(3), author: { id: user(2) } })
    expect(
      await write(
        `updateLike(id: "${gid('Like', 1)}", input: { subject: { User: { connect: "${user(2)}" } } }) { subject { ... on Node { id } } }`,
      ),
    ).toEqual({ subject: { id: user(2) } })
    expect(
      await write(`updateTopic(id: "${topic(3)}", input: { parent: { connect: "${topic(1)}" } }) { ancestors { id } }`),
    ).toEqual({
      ancestors: withIds(topic(1)),
    })
  })

  test('junctions and JSON arrays, which store plain keys', async () => {
    const links = `detach: [{ id: "${tag(1)}" }], attach: [{ id: "${tag(2)}" }], toggle: [{ firstOrCreate: { id: "${tag(3)}", name: "x" } }]`
    expect(await write(`updatePost(id: "${post(1)}", input: { tags: { ${links} } }) { tags { id } }`)).toEqual({
      tags: withIds(tag(2), tag(3)),
    })
    await write(
      `updateUser(id: "${user(1)}", input: { tags: { sync: [{ id: "${tag(3)}" }, { id: "${tag(1)}" }] } }) { id }`,
    )
    const [{ tag_ids: stored }] = await f.database.rows('select tag_ids from users where id = 1')
    expect(typeof stored === 'string' ? JSON.parse(stored) : stored).toEqual([3, 1])
  })

  test('has-many inputs, nested in each other', async () => {
    const posts = `delete: ["${post(1)}"], connect: ["${post(3)}"],
      update: [{ id: "${post(2)}", input: { tags: { attach: [{ id: "${tag(1)}" }] } } }],
      create: [{ title: "new", tags: { attach: [{ id: "${tag(2)}" }] } }]`
    expect(
      await write(`updateUser(id: "${user(1)}", input: { posts: { ${posts} } }) { posts { title tags { id } } }`),
    ).toEqual({
      posts: [
        { title: 'two', tags: withIds(tag(1)) },
        { title: 'three', tags: [] },
        { title: 'new', tags: withIds(tag(2)) },
      ],
    })
  })

  test('creates and upserts with an id, bulk writes, deletes and restores', async () => {
    expect(
      await write(`createTags(inputs: [{ id: "${tag(21)}", name: "b" }, { id: "${tag(20)}", name: "a" }]) { id }`),
    ).toEqual(withIds(tag(21), tag(20)))
    expect(
      await write(
        `upsertTags(by: ID, inputs: [{ id: "${tag(20)}", name: "c" }, { id: "${tag(22)}", name: "d" }]) { id name }`,
      ),
    ).toEqual([
      { id: tag(20), name: 'c' },
      { id: tag(22), name: 'd' },
    ])
    expect(await write('upsertTag(by: NAME, input: { name: "d" }) { id }')).toEqual({ id: tag(22) })
    expect(await write(`updateTags(where: { id: { eq: "${tag(21)}" } }, input: { name: "e" }, atMost: 1)`)).toBe(1)
    expect(await write(`deleteTags(where: { id: { gt: "${tag(20)}" } }, atMost: 9)`)).toBe(2)
    expect(await write(`deleteTag(id: "${tag(20)}")`)).toBe(tag(20))
    expect(await write(`restorePost(id: "${post(4)}") { id }`)).toEqual({ id: post(4) })
  })

  test('hooks and tx have plain keys', async () => {
    const seen = []
    const after = ({ input, row }) => void seen.push([input.author.connect, row.id])
    const gateway = await f.open({
      typeDefs: `${typeDefs} type Mutation { adopt: Post! }`,
      types: { ...types, Post: { mutations: { update: { after } } } },
      resolvers: {
        Mutation: {
          adopt: (_, __, { joinery }, info) =>
            joinery.transaction(async (tx) => {
              const { id } = await tx.update('Post', 3, { author: { connect: '1' } })
              return tx.load(info, { where: { id: { eq: id } } })
            }),
        },
      },
    })
    const query = `mutation { updatePost(id: "${post(2)}", input: { author: { connect: "${user(2)}" } }) { id } adopt { id } }`
    expect(await gateway.execute({ query })).toEqual({ data: { updatePost: { id: post(2) }, adopt: { id: post(3) } } })
    expect(seen).toEqual([
      ['2', '2'],
      ['1', '3'],
    ])
  })
})
