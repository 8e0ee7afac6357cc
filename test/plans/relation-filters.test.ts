import { belongsToMany } from 'graphql-joinery'
import mysql from 'mysql2'
import { describe, expect, test } from 'vitest'
import { fixture } from '../support/fixture.js'
import { mysqlEngines } from '../support/scratch.js'
import { analyze } from './work.js'

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1)

if (mysqlEngines.length === 0) describe.skip('relation filters on MySQL and MariaDB', () => {})

describe.for(mysqlEngines)('relation filters on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      tags: { columns: { id: 'int' }, rows: upTo(7).map((id) => ({ id })) },
      posts: { columns: { id: 'int', votes: 'int' }, rows: upTo(8).map((id) => ({ id, votes: id })) },
      // Each tag but the last is on six posts.
      labels: {
        columns: { id: 'int', tag_id: 'int', post_id: 'int' },
        rows: upTo(6).flatMap((tag_id) =>
          upTo(6).map((n) => ({ id: tag_id * 100 + n, tag_id, post_id: ((tag_id + n) % 8) + 1 })),
        ),
      },
    },
    sql: `create index by_tag on labels (tag_id); create index by_post on labels (post_id);
      ${analyze('mysql', 'tags', 'posts', 'labels')}`,
    typeDefs: 'type Query { tags: [Tag!]! }  type Tag { id: ID!  posts: [Post!]! }  type Post { id: ID!  votes: Int! }',
    types: { Tag: { relations: { posts: belongsToMany('Post', { table: 'labels' }) } } },
  })

  /** The steps of the plan that are one join with the tags. The server counts no read for what it joins in a buffer. */
  async function joined(and, tagsCount) {
    const { data, explained } = await app.ask('query ($and: [TagWhere!]) { tagsCount(where: { and: $and }) }', { and })
    expect(data).toEqual({ tagsCount })
    const [{ sql, parameters }] = explained
    const plan = await app.database.rows(
      mysql.format(
        sql.replace(/\bselect /, engine === 'mysql' ? 'explain format=traditional select ' : 'explain select '),
        parameters,
      ),
    )
    return plan.filter((step) => step.id === plan.find(({ table }) => table === 'tags_1').id)
  }
  const broad = upTo(7).map((neq) => ({ posts: { some: { votes: { neq } } } }))

  test('seven conditions side by side are not one join, whose rows would multiply', async () => {
    expect((await joined(broad, 6)).length).toBeLessThanOrEqual(1 + 3 * 2)
  })

  test('a condition on a unique column is joined, though it is written last', async () => {
    const steps = await joined([...broad, { posts: { some: { id: { eq: 3 } } } }], 4)
    expect(steps.map(({ type }) => type)).toContain('const')
  })
})
