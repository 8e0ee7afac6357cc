// An application whose policies and resolvers do what each viewer's seeds say, and random operations on it.
import { GraphQLError, responsePathAsArray } from 'graphql'
import { hasMany, orderByRaw, sql, whereRaw } from 'graphql-joinery'
import { seededDice } from '../oracle/dice.js'

const STATES = { DRAFT: 0, LIVE: 1, GONE: 2 }
const day = (n) => new Date(Date.UTC(2024, 0, n))

export const tables = {
  users: {
    columns: { id: 'int', name: 'varchar(20)', email: 'varchar(20)', salary: 'int' },
    rows: [1, 2, 3, 4].map((id) => ({ id, name: `user ${id}`, email: `${id}@example.com`, salary: id * 10 })),
  },
  posts: {
    columns: { id: 'int', author_id: 'int references users', title: 'varchar(20)', state: 'int', made_at: 'datetime' },
    rows: Array.from({ length: 8 }, (_, n) => ({
      id: n + 1,
      author_id: (n % 4) + 1,
      title: `post ${n + 1}`,
      state: n % 3,
      made_at: `2024-01-0${n + 1} 00:00:00`,
    })),
  },
}

const RESOLVED =
  'text(times: Int = 1): String  must: Int!  mood: State  list: [Int]  strict: [Int!]  own: Own  owns: [Own]'
const typeDefs = `enum State { DRAFT LIVE GONE }
  type Own { label: String  must: Int!  inner: Own }
  type Query { users: [User]!  posts: [Post!]!  post(id: Int): Post  feed(authors: [Int!]): [Post!]  ${RESOLVED} }
  type User { id: Int!  name: String!  email: String  salary: Int  posts: [Post]!  picks: [Post!]!  ${RESOLVED} }
  type Post { id: Int!  title: String!  state: State!  madeAt: DateTime!  author: User  distance(from: Int = 0): Int
    retitle: Boolean  ${RESOLVED} }`

const diceFor = (seed, name) => seededDice([...name].reduce((hash, c) => Math.imul(hash, 31) + c.charCodeAt(0), seed))
const later = (make) => new Promise(setImmediate).then(make)
const fail = (message) => {
  throw new GraphQLError(message)
}

/** Answers of each form. `d` chooses only their values. */
const ANY_ROWS = [
  () => true,
  (d) => d.chance(0.7),
  (d) => ({ id: { neq: d.int(1, 4) } }),
  (d) => ({ id: { gte: d.pick([1, 2, 3, '2', 2n, undefined, null]) } }),
  (d) => ({ not: { id: { eq: d.pick([1, 2, 3, 'none', 2 ** 40, undefined]) } } }),
  (d) => ({ id: { in: d.times(0, 6, () => d.int(1, 8)) } }),
  (d) => ({ id: { notIn: d.times(2, 4, () => d.pick([1, 2, 3, 4, 'none'])) } }),
  (d) => ({ or: d.times(1, 2, () => ({ id: { eq: d.int(1, 4) } })) }),
  (d) => ({ or: d.times(17, 17, () => ({ id: { eq: d.int(1, 20) } })) }),
  (d) => {
    const [least, most] = [d.pick([0, 1, 2, undefined]), d.int(3, 8)]
    return {
      ...whereRaw((row) => sql`${row.ref('id')} > ${least}`),
      ...whereRaw((row) => row.matches({ id: { lte: most } })),
    }
  },
]
const USERS = [...ANY_ROWS, (d) => ({ posts: { count: { gte: d.int(0, 2) }, some: { id: { gt: d.int(0, 5) } } } })]
const POSTS = [
  ...ANY_ROWS,
  (d) => ({ madeAt: { gt: day(d.int(1, 6)) } }),
  (d) => ({ state: { neq: d.pick(Object.keys(STATES)) } }),
  (d) => ({ state: { in: d.some(Object.keys(STATES), 2, 3) } }),
  (d) => ({ title: { endsWith: String(d.int(1, 3)) } }),
  (d) => ({ or: [{ author: { name: { eq: `user ${d.int(1, 4)}` } } }, { state: { eq: 'LIVE' } }] }),
]

/** Viewers with the same `form` get the same one of `forms`, and each has values of its own. */
function answer(name, forms, { form, values, faults }) {
  const shared = diceFor(form, name)
  const own = diceFor(values, name)
  const chosen = shared.pick(forms)
  const make = () => (own.chance(faults / 3) ? fail(`${name} failed`) : chosen(own))
  return shared.chance(0.3) ? later(make) : make()
}
const policy = (name, forms) => (context) => answer(name, forms, context.viewer)

function ownObject(d, label, depth = 0) {
  const inner = depth < 1 && d.chance(0.5) ? ownObject(d, label, depth + 1) : undefined
  return { label, must: d.int(0, 9), inner }
}

/** For each resolver: its usual values, and those that need the executor. */
const VALUES = {
  text: [(_, seen) => seen, (d) => d.pick([{}, new Error('returned'), 7])],
  must: [(d) => d.pick([0, 1, '2', true]), (d) => d.pick([null, undefined, 1.5, 'many'])],
  mood: [(d) => d.pick([0, 1, 2, null]), () => 'LIVE'],
  list: [
    (d) => d.times(0, 3, () => d.pick([1, 2, null, undefined])),
    (d) => d.pick([() => new Set([1, 2]), () => [1, later(() => 2), Promise.reject(new Error('item'))], () => 3])(),
  ],
  strict: [(d) => d.pick([[1, 2], [], null]), () => [1, null]],
  own: [
    (d, seen) => (d.chance(0.8) ? ownObject(d, seen) : null),
    (d) =>
      d.pick([
        () => ({ must: null }),
        () => ({ must: () => 1, label: (_args, _context, info) => info.fieldName }),
        () => ({ must: later(() => 1), inner: later(() => ({ must: 2 })) }),
        () => 'text',
      ])(),
  ],
  owns: [(d, seen) => d.times(0, 2, () => ownObject(d, seen)), (d) => [ownObject(d, 'first'), {}, new Error('third')]],
}

function resolver([usual, unusual]) {
  return (parent, args, { viewer, calls }, info) => {
    const path = responsePathAsArray(info.path).join('.')
    calls.push(path)
    const d = diceFor(viewer.values, path)
    const { fieldName, parentType, returnType, variableValues, fieldNodes } = info
    const seen = JSON.stringify([
      [path, info.path.typename, info.path.prev?.typename, fieldName, `${parentType}`, `${returnType}`],
      [fieldNodes.length, variableValues.coerced ?? variableValues, args],
      [parent?.id, parent?.title, parent?.state, parent?.madeAt, parent?.name, parent?.email],
    ])
    const isFault = d.chance(viewer.faults)
    const make = () => (!isFault ? usual(d, seen) : d.chance(0.4) ? fail(`${path} failed`) : unusual(d))
    return d.pick([make, make, async () => make(), () => later(make)])()
  }
}
const resolvers = Object.fromEntries(Object.entries(VALUES).map(([name, values]) => [name, resolver(values)]))

export const config = {
  typeDefs,
  types: {
    User: {
      policy: policy('User', USERS),
      showWhen: { email: policy('email', USERS) },
      fieldPolicy: { salary: policy('salary', [() => true, (d) => d.chance(0.7)]) },
      relations: {
        posts: hasMany('Post', { foreignKey: 'author_id' }),
        picks: hasMany('Post', {
          foreignKey: 'author_id',
          where: ({ context }) => answer('picks', POSTS, context.viewer),
        }),
      },
    },
    Post: {
      policy: policy('Post', POSTS),
      computed: {
        distance: (row, { context, args }) => sql`abs(${row.ref('id')} - ${context.viewer.id + (args.from ?? 0)})`,
      },
    },
  },
  queries: {
    async feed({ context: { viewer }, args: { authors = [] } }) {
      // A careless function, whose change must stay within its request.
      authors.push(viewer.id)
      return {
        where: { and: [{ author_id: { in: authors } }, { id: { neq: viewer.id } }] },
        orderBy: [orderByRaw((row) => sql`abs(${row.ref('id')} - ${viewer.id})`)],
      }
    },
  },
  resolvers: {
    State: STATES,
    Query: resolvers,
    User: resolvers,
    Post: {
      ...resolvers,
      // Where an item of a list of non-null items fails at once, the executors leave earlier items' rejections unhandled.
      must: async (...given) => resolvers.must(...given),
      retitle(post, _args, { calls }, info) {
        calls.push(responsePathAsArray(info.path).join('.'))
        post.title = 'withheld'
        return true
      },
    },
  },
}

const OWN = '{ __typename label must inner { label again: must } }'
const CALLS = ['text', 'twice: text(times: $n)', 'must', 'mood', 'list', 'strict', `own ${OWN}`, `owns ${OWN}`]
const FIELDS = {
  Query: [
    'postsCount(where: $where)',
    ['users', 'User'],
    ['posts(where: $where, limit: 4)', 'Post'],
    ['post(id: $n)', 'Post'],
    ['feed(authors: [1, 2])', 'Post'],
    ['near: posts(where: { distance: { lte: $n } }, orderBy: [{ distance: ASC }])', 'Post'],
    ['page: postsConnection(first: 3)', 'Post', (node) => `{ totalCount edges { node ${node} } nodes ${node} }`],
  ],
  User: ['name', 'email', 'salary', 'postsCount', ['posts(where: { id: { notIn: $ids } })', 'Post'], ['picks', 'Post']],
  Post: ['title', 'state', 'madeAt', 'distance', 'far: distance(from: $n)', 'retitle title', ['author', 'User']],
}
const VARIABLES = { n: 'Int', ids: '[Int!]', where: 'PostWhere' }

function selection(d, type, depth) {
  const planned = d.some(FIELDS[type], 2, 3).flatMap((field) => {
    if (typeof field === 'string') return field
    const [head, below, wrap = (text) => text] = field
    return depth < 3 ? `${head} ${wrap(selection(d, below, depth + 1))}` : []
  })
  const fields = [...planned, ...d.some(CALLS, 0, type === 'Query' ? 1 : 2), type === 'Query' ? '__typename' : 'id']
  return `{ ${d.times(fields.length, fields.length, () => fields.splice(d.int(0, fields.length - 1), 1)).join(' ')} }`
}

export function randomQuery(d) {
  const fields = selection(d, 'Query', 0)
  const used = Object.entries(VARIABLES).filter(([name]) => fields.includes(`$${name}`))
  return `query ${used.length > 0 ? `(${used.map(([name, type]) => `$${name}: ${type}`)})` : ''} ${fields}`
}

export function randomRequest(d, form) {
  const where = seededDice(form).pick([
    { id: { gt: d.int(0, 4) } },
    { state: { in: d.some(Object.keys(STATES), 2, 3) } },
    { author: { email: { neq: `${d.int(1, 4)}@example.com` } } },
  ])
  return {
    viewer: { id: d.int(1, 4), form, values: d.int(0, 1e9), faults: d.pick([0, 0, 0.05, 0.3]) },
    variables: { n: d.int(1, 2), ids: d.times(2, 4, () => d.int(1, 8)), where },
  }
}
