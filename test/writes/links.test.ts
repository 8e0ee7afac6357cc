import { belongsTo, belongsToJson, belongsToMany } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const PAIRS = [2, 3, 4, 5]
const rows = [1, ...PAIRS].map((id) => ({ id }))
const TRASHED = '2020-01-01 00:00:00'

describe.each(engines)('links that no constraint guards, on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      posts: { columns: { id: 'int' }, rows },
      tags: { columns: { id: 'int' }, rows },
      post_tag: {
        columns: { id: 'serial', post_id: 'int', tag_id: 'int', role: 'varchar(9) null', gone: 'datetime null' },
        rows: [
          { id: 1, post_id: 1, tag_id: 1, role: 'old', gone: TRASHED },
          { id: 2, post_id: 1, tag_id: 1, role: 'live', gone: null },
        ],
      },
      steps: { columns: { id: 'serial', parent_id: 'int null' } },
      summaries: { columns: { post_id: 'int', text: 'varchar(9)' }, key: ['post_id'] },
    },
    typeDefs: `type Query { posts: [Post!]! }
      type Post { id: ID!  tags: [Tag!]! }  type Tag { id: ID!  posts: [Post!]! }  type Link { role: String }
      type Step @tree { id: ID!  parentId: ID }  type Summary { text: String  post: Post }`,
    types: {
      Post: { mutations: true, relations: { tags: belongsToMany('Tag', { pivot: 'Link' }) } },
      Tag: { mutations: true },
      Link: { softDelete: 'gone' },
      Step: { mutations: true },
      Summary: { mutations: true, relations: { post: belongsTo('Post') } },
    },
  })

  test('sync leaves the trashed rows of a pair in the trash', async () => {
    const { updatePost } = await app.data(`mutation { updatePost(id: 1, input: { tags: { sync: [{ id: 1 }] } }) {
      tagsConnection { edges { pivot { role } } } } }`)
    expect(updatePost.tagsConnection.edges).toEqual([{ pivot: { role: 'live' } }])
  })

  test('both ends attaching at once store one link', async () => {
    const attach = (type, field, id) =>
      app.data(`mutation { update${type}(id: ${id}, input: { ${field}: { attach: [{ id: ${id} }] } }) { id } }`)
    await Promise.all(PAIRS.flatMap((id) => [attach('Post', 'tags', id), attach('Tag', 'posts', id)]))
    const stored = await app.database.rows('select tag_id from post_tag where post_id > 1 order by 1')
    expect(stored.map((row) => Number(row.tag_id))).toEqual(PAIRS)
  })

  test('a new row is not its own parent by guessing its key', async () => {
    const { createStep } = await app.data('mutation { createStep(input: {}) { id } }')
    const next = Number(createStep.id) + 1
    expect(await app.error(`mutation { createStep(input: { parentId: ${next} }) { id } }`)).toMatchObject({
      code: 'CYCLE',
    })
  })

  test('a key that is shared with another table is not made up', async () => {
    expect(await app.error('mutation { createSummary(input: { text: "s" }) { text } }')).toMatchObject({
      code: 'BAD_USER_INPUT',
      message: 'input needs post.',
    })
    const { createSummary } = await app.data(
      'mutation { createSummary(input: { text: "s", post: { connect: 3 } }) { post { id } } }',
    )
    expect([createSummary.post]).toEqual(ids(3))
  })
})

describe.each(engines.filter((engine) => engine !== 'postgres'))(
  'a key without case in a JSON array, on %s',
  (engine) => {
    const app = fixture(engine, {
      tables: {
        labels: {
          columns: { id: { sqlite: 'varchar(9) collate nocase', mysql: 'varchar(9) collate utf8mb4_general_ci' } },
          rows: [{ id: 'A' }],
        },
        boxes: { columns: { id: 'int', label_ids: 'json' }, rows: [{ id: 1, label_ids: ['a'] }] },
      },
      typeDefs: 'type Query { boxes: [Box!]! }  type Box { id: ID!  labels: [Label!]! }  type Label { id: ID! }',
      types: { Box: { mutations: true, relations: { labels: belongsToJson('Label', { foreignKey: 'label_ids' }) } } },
    })

    test('a detach that cannot find its element says so', async () => {
      expect(await app.data('{ boxes { labels { id } } }')).toEqual({ boxes: [{ labels: ids('A') }] })
      const { message } = await app.error(
        'mutation { updateBox(id: 1, input: { labels: { detach: [{ id: "A" }] } }) { id } }',
      )
      expect(message).toMatch(/spells this key in another way/)
    })
  },
)
