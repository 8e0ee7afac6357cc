// Random writes under random subscriptions. ORACLE_SEED and ORACLE_RUNS apply.

import { useJoinery } from 'graphql-joinery'
import { createYoga } from 'graphql-yoga'
import { describe, expect, onTestFinished, test } from 'vitest'
import { eventually } from '../operations/support/wait.js'
import { seededDice, seeds } from '../oracle/dice.js'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'
import { plain, viaGraphqlJs, viaSse } from './clients.js'
import { COMMITS_ONLY } from './notes.js'

const range = (length) => Array.from({ length }, (_, i) => i + 1)
const parentOf = (id) => (id > 1 ? id >> 1 : null)
const lineOf = (id) => (id ? [id, ...lineOf(parentOf(id))] : [])
const tree = range(7).map((id) => ({ id, parent_id: parentOf(id) }))

const tables = {
  users: { columns: { id: 'int', name: 'varchar(20)' }, rows: range(4).map((id) => ({ id, name: `user ${id}` })) },
  tags: { columns: { id: 'int' }, rows: range(4).map((id) => ({ id })) },
  topics: { columns: { id: 'int', parent_id: 'int null references topics' }, rows: tree },
  folders: {
    columns: { id: 'int', parent_id: 'int null', path: 'varchar(100) null' },
    rows: tree.map((row) => ({ ...row, path: lineOf(row.id).reverse().join('.') })),
  },
  units: { columns: { id: 'int', parent_id: 'int null' }, rows: tree },
  unit_pairs: {
    columns: { ancestor_id: 'int', descendant_id: 'int', depth: 'int' },
    key: ['ancestor_id', 'descendant_id'],
    rows: tree.flatMap(({ id }) =>
      lineOf(id).map((above, depth) => ({ ancestor_id: above, descendant_id: id, depth })),
    ),
  },
  tasks: { columns: { id: 'int' }, rows: range(7).map((id) => ({ id })) },
  task_edges: {
    columns: { parent_id: 'int references tasks', child_id: 'int references tasks' },
    key: ['parent_id', 'child_id'],
    rows: tree.slice(1).map(({ id, parent_id }) => ({ parent_id, child_id: id })),
  },
  posts: {
    columns: {
      id: 'serial',
      author_id: 'int references users',
      topic_id: 'int references topics',
      title: 'varchar(40)',
      views: 'int',
      deleted_at: 'datetime null',
    },
    rows: range(12).map((id) => ({
      id,
      author_id: 1 + (id % 4),
      topic_id: 1 + (id % 7),
      title: `t ${id}`,
      views: id % 6,
    })),
  },
  post_tag: { columns: { post_id: 'int', tag_id: 'int references tags' }, key: ['post_id', 'tag_id'] },
}

const sql = `
  create table comments (id int primary key, post_id int not null, foreign key (post_id) references posts (id) on delete cascade);
  insert into comments values ${range(24).map((id) => `(${id}, ${1 + (id % 12)})`)}`

const config = {
  typeDefs: `
    type Query {
      users: [User!]!  user(id: ID!): User  posts: [Post!]!  post(id: ID!): Post  tags: [Tag!]!  comments: [Comment!]!
      topic(id: ID!): Topic  topics: [Topic!]!  folder(id: ID!): Folder  unit(id: ID!): Unit  task(id: ID!): Task
    }
    type User { id: ID!  name: String  posts: [Post!]!  favourite: Post }
    type Post { id: ID!  title: String!  loud: String!  views: Int!  author: User!  topic: Topic!  tags: [Tag!]!  comments: [Comment!]! }
    type Tag { id: ID!  posts: [Post!]! }
    type Comment { id: ID! }
    type Topic @tree { id: ID!  posts: [Post!]! }
    type Folder @tree(path: "path") { id: ID! }
    type Unit @tree(closure: "unit_pairs") { id: ID! }
    type Task @graph(edges: "task_edges") { id: ID! }`,
  types: {
    User: { showWhen: { name: ({ user }) => user === 0 || { id: { eq: user } } }, mutations: true },
    Post: {
      softDelete: 'deleted_at',
      policy: async ({ user }) => user === 0 || { or: [{ views: { gte: 3 } }, { author_id: { eq: user } }] },
      mutations: true,
    },
    ...Object.fromEntries(['Topic', 'Folder', 'Unit', 'Task'].map((name) => [name, { mutations: true }])),
  },
  resolvers: {
    Post: { loud: { needs: ['title'], resolve: ({ title }) => title.toUpperCase() } },
    User: { favourite: ({ id }) => ({ id: Number(id) + 4 }) },
  },
}

const WALK = 'ancestors { id } descendantsConnection(order: DEPTH_FIRST) { edges { depth path } }'
/** Each is the variables and the selection of an operation. */
const OPERATIONS = [
  '($id: ID!) { post(id: $id) { title author { name } tags { id } commentsCount } }',
  '($id: ID!) { user(id: $id) { name posts(orderBy: [{ views: DESC }], limit: 2) { title views } } }',
  '($id: ID!) { user(id: $id) { posts { loud } favourite { tags { id } } } }',
  '($n: Int!) { posts(where: { views: { gte: $n } }) { id topic { ancestors { id } } } }',
  '($n: Int!) { posts(limit: $n, trashed: ONLY) { id } }',
  '($id: ID!) { postsCount(where: { tags: { some: { id: { eq: $id } } } }) }',
  '($n: Int!) { postsAggregate(where: { views: { lt: $n } }) { count sum { views } } }',
  `($n: Int!) { postsConnection(first: 3, where: { views: { gte: $n } }, orderBy: [{ title: ASC }]) {
    totalCount pageInfo { hasNextPage endCursor } nodes { title } } }`,
  '($ids: [ID!]!) { tags(where: { id: { in: $ids } }) { postsCount } }',
  '($id: ID!) { comments(where: { id: { gt: $id } }) { id } }',
  '($n: Int!) { users(orderBy: [{ name: ASC }]) { name postsCount(where: { views: { gt: $n } }) } }',
  '($id: ID!) { topicsTree(from: { id: { eq: $id } }) { edges { depth node { id postsCount } } } }',
  ...['topic', 'folder', 'unit', 'task'].map((field) => `($id: ID!) { ${field}(id: $id) { ${WALK} } }`),
]

/** One write of each kind. */
function writesOf(dice) {
  const [post, node, other, user] = [dice.int(1, 12), dice.int(1, 7), dice.int(1, 7), dice.int(1, 4)]
  const update = (input) => `updatePost(id: ${post}, input: { ${input} }) { id }`
  const move = (type) => `update${type}(id: ${node}, input: { parent: { connect: ${other} } }) { id }`
  return [
    `createPost(input: { title: "new", views: ${node}, author: { connect: ${user} }, topic: { connect: ${other} } }) { id }`,
    update(`title: "t ${dice.int(1, 99)}"`),
    update(`views: ${node - 1}, author: { connect: ${user} }`),
    update(`tags: { toggle: [{ id: ${user} }] }`),
    update(`tags: { sync: [{ id: ${user} }] }`),
    `updatePosts(where: { views: { eq: ${node} } }, input: { views: ${other} }, atMost: 99)`,
    `deletePost(id: ${post}, force: ${dice.chance(0.3)})`,
    `restorePost(id: ${post}) { id }`,
    `updateUser(id: ${user}, input: { name: "user ${dice.int(1, 99)}" }) { id }`,
    `updateTask(id: ${node}, input: { children: { toggle: [{ id: ${other} }] } }) { id }`,
    ...['Topic', 'Folder', 'Unit'].map(move),
  ]
}

const WRITERS = [
  ['its own commits', COMMITS_ONLY],
  ["another gateway's writes", { intervalMs: 20 }],
]

describe.each(engines)('on %s', (engine) => {
  describe.each(seeds.flatMap((seed) => WRITERS.map((writer) => [...writer, seed])))('after %s', (_, live, seed) => {
    const f = fixture(engine, { tables, sql, ...config })

    test(`each subscriber's last answer is that of a fresh query, with seed ${seed}`, async () => {
      const dice = seededDice(seed * 2 + Number(live === COMMITS_ONLY))
      let batches = 0
      const onStatement = ({ sql }) => (batches += Number(sql.includes(' sets_')))
      const yoga = createYoga({
        plugins: [useJoinery({ ...config, database: f.database.url, live, onStatement })],
        context: ({ request }) => ({ user: Number(request.headers.get('user')) }),
      })
      onTestFinished(() => yoga.dispose())
      await yoga.fetch('http://yoga/graphql?query={__typename}')

      async function write(mutation) {
        const query = `mutation { ${mutation} }`
        const init = {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify({ query }),
        }
        const { errors = [] } = await (live === COMMITS_ONLY
          ? (await yoga.fetch('http://yoga/graphql', init)).json()
          : f.ask(query, {}, { user: 0 }))
        expect(errors.filter(({ extensions }) => !['NOT_FOUND', 'CYCLE'].includes(extensions?.code))).toEqual([])
      }

      async function join(operation) {
        const user = dice.int(0, 4)
        const variables = { id: dice.int(1, 7), n: dice.int(1, 5), ids: dice.some(range(4), 1, 2) }
        const query = `subscription ${operation}`
        const isYoga = dice.chance(0.5)
        const client = await (isYoga
          ? viaSse('http://yoga/graphql', query, { variables, headers: { user: String(user) }, send: yoga.fetch })
          : viaGraphqlJs(yoga.getEnveloped(), query, variables, { user }))
        const fresh = async () =>
          plain(await f.gateway.execute({ query: `query ${operation}`, variables, context: { user } }))
        return { client, fresh, isYoga, user, label: `${operation} ${JSON.stringify(variables)} as ${user}` }
      }

      const all = await Promise.all(OPERATIONS.flatMap((operation) => dice.times(3, 3, () => join(operation))))
      const present = [...all]
      for (let step = 0; step < 13; step++) {
        const joining = join(dice.pick(OPERATIONS))
        await present.splice(dice.int(0, present.length - 1), 1)[0].client.stop()
        const writes = writesOf(dice)
        for (const mutation of [writes[step], ...dice.some(writes, 0, 2)]) await write(mutation)
        all.push(await joining)
        present.push(all.at(-1))
        const fresh = await Promise.all(present.map((one) => one.fresh()))
        expect(fresh.flatMap(({ errors = [] }) => errors)).toEqual([])
        await eventually(() => present.map(({ label, client }) => [label, client.last()])).toEqual(
          present.map(({ label }, i) => [label, fresh[i]]),
        )
      }

      expect(all.filter(({ client }) => client.answers.length > 1).length).toBeGreaterThan(all.length / 3)
      expect(batches > 0).toBe(engine === 'postgres')
      for (const { client, isYoga, user, label } of all) {
        const texts = client.answers.map((answer) => JSON.stringify(answer))
        expect(texts.join(), label).not.toContain('"errors"')
        if (isYoga)
          expect(
            texts.filter((text, i) => text === texts[i - 1]),
            label,
          ).toEqual([])
        // A user sees one name, which is their own.
        if (user > 0) for (const text of texts) expect(text.split('"name":"').length, label).toBeLessThan(3)
      }
    })
  })
})
