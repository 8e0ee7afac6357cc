import { belongsToMany } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { analyze } from './work.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)

describe.each(engines)('the work for relation filters on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      tags: { columns: { id: 'int' }, rows: upTo(7).map((id) => ({ id })) },
      posts: { columns: { id: 'int', votes: 'int' }, rows: upTo(24).map((id) => ({ id, votes: id })) },
      // Each tag but the last is on twenty posts.
      labels: {
        columns: { id: 'int', tag_id: 'int', post_id: 'int' },
        rows: upTo(6).flatMap((tag_id) =>
          upTo(20).map((n) => ({ id: tag_id * 100 + n, tag_id, post_id: ((tag_id + n) % 24) + 1 })),
        ),
      },
    },
    sql: `create index by_tag on labels (tag_id); create index by_post on labels (post_id);
      ${analyze(engine, 'tags', 'posts', 'labels')}`,
    typeDefs: 'type Query { tags: [Tag!]! }  type Tag { id: ID!  posts: [Post!]! }  type Post { id: ID!  votes: Int! }',
    types: { Tag: { relations: { posts: belongsToMany('Post', { table: 'labels' }) } } },
  })

  // Joined, they have a billion rows for each tag. MariaDB counts none of those as read, but never gets through them.
  test('of conditions side by side does not multiply', async () => {
    const and = upTo(7).map((neq) => ({ posts: { some: { votes: { neq } } } }))
    const query = 'query ($and: [TagWhere!]) { tagsCount(where: { and: $and }) }'
    expect(await app.data(query, { and })).toEqual({ tagsCount: 6 })
  })
})
