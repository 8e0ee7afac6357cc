// The servers under comparison. `selections` respells the workloads for a server with a schema of its own, and lacks
// those that it cannot express; `reshape` turns each object of its answer into that of the common schema.
// `hasPolicies` marks those that must hide a row from a viewer who may not see it.
import { fileURLToPath } from 'node:url'
import { workloads } from '../data/workloads.mjs'

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url))
const script =
  (name, ...args) =>
  () => [path(`servers/${name}.mjs`), ...args]
const withoutJunction = ({ postTags, ...rest }) => (postTags ? { ...rest, tags: postTags.map((row) => row.tag) } : rest)

const byKey = 'orderBy: PRIMARY_KEY_ASC'
const postgraphile = {
  selections: {
    W1: `posts(first: 50, ${byKey}) { id title author { name team { name } } }`,
    W2: `partners(first: 50, ${byKey}) {
      id name profile: partnerProfile { email } country { name code }
      promocodes(${byKey}) { id code discount } promocodesConnection { totalCount }
    }`,
    W3: `users(first: 20, ${byKey}) {
      id name posts: authoredPosts(first: 10, ${byKey}) {
        id title postTags(${byKey}) { tag { name } } comments(first: 5, ${byKey}) { id body author { name } }
      }
    }`,
    W4: workloads.W4.selection,
    W5: workloads.W5.selection,
    W6: `posts(first: 2000, ${byKey}) { id title author { name } comments(${byKey}) { id body } }`,
  },
  reshape: ({ promocodesConnection: codes, ...rest }) =>
    codes ? { ...rest, promocodesCount: codes.totalCount } : withoutJunction(rest),
}

const ascending = (column) => `orderBy: { ${column}: { direction: asc, priority: 1 } }`
const byId = ascending('id')
// It has neither recursion nor aggregates: W4 is left out, and it is spared the count in W2.
const drizzle = {
  selections: {
    W1: `posts(limit: 50, ${byId}) { id title author { name team { name } } }`,
    W2: `partners(limit: 50, ${byId}) {
      id name profile { email } country { name code } promocodes(${byId}) { id code discount }
    }`,
    W3: `users(limit: 20, ${byId}) {
      id name posts(limit: 10, ${byId}) {
        id title postTags(${ascending('tagId')}) { tag { name } } comments(limit: 5, ${byId}) { id body author { name } }
      }
    }`,
    W5: 'post: postsSingle(where: { id: { eq: $id } }) { id title author { name } }',
    W6: `posts(limit: 2000, ${byId}) { id title author { name } comments(${byId}) { id body } }`,
  },
  reshape: (row) => (row.promocodes ? { ...row, promocodesCount: row.promocodes.length } : withoutJunction(row)),
}

const written = '{ note { body author { name } } }'
const postgraphileWrites = {
  selections: {
    create: `($user: Int!) { written: createNote(input: { note: { body: "new", authorId: $user } }) ${written} }`,
    update: `($id: Int!) { written: updateNote(input: { id: $id, patch: { body: "edited" } }) ${written} }`,
    delete: '($id: Int!) { written: deleteNote(input: { id: $id }) { deleted: note { id } } }',
  },
  reshape: (row) => (row.deleted ? String(row.deleted.id) : (row.note ?? row)),
}

const embedded = (name) => () => [
  '--import',
  new URL('servers/one-graphql.mjs', import.meta.url).href,
  ...script(name)(),
]
const serve = (name) => (port) => [
  path('../../dist/cli/main.js'),
  ...['serve', '--config', path(`servers/${name}.config.mjs`), '--port', String(port)],
]

export const contenders = {
  joinery: { label: 'Joinery', args: serve('joinery') },
  'joinery-signed-in': { label: 'Joinery, signed in', hasPolicies: true, args: serve('signed-in') },
  'joinery-resolvers': { label: 'Joinery with resolvers', hasPolicies: true, args: serve('resolvers') },
  dataloader: { label: 'DataLoader', args: script('dataloader') },
  jit: { label: 'DataLoader + graphql-jit', args: script('dataloader-jit') },
  'join-monster': { label: 'join-monster', args: script('join-monster') },
  drizzle: { label: 'drizzle-graphql', args: script('drizzle'), ...drizzle },
  postgraphile: { label: 'PostGraphile', args: script('postgraphile'), ...postgraphile },
  floor: { label: 'Hand-written SQL', args: script('floor') },
  'joinery-embedded': { label: 'Joinery', hasPolicies: true, args: embedded('embedded-joinery') },
  'jit-embedded': { label: 'DataLoader + graphql-jit', hasPolicies: true, args: embedded('embedded-jit') },
  'joinery-session': { label: 'Joinery', hasPolicies: true, args: serve('session') },
  'postgraphile-session': {
    label: 'PostGraphile',
    hasPolicies: true,
    args: script('postgraphile', '--session'),
    ...postgraphile,
  },
  'joinery-writes': { label: 'Joinery', args: serve('writes') },
  'postgraphile-writes': { label: 'PostGraphile', args: script('postgraphile'), ...postgraphileWrites },
}

/** The body of a workload's POST, or undefined where the server cannot express it. */
export function bodyFor({ selections }, workload) {
  const selection = selections ? selections[workload.id] : workload.selection
  return selection && JSON.stringify(workload.requestFor(selection))
}
