// Operations on the oracle's world. Each is one statement, which is kept in sql/, in a file of the case's name.
export const cases = {
  'to-one-chain': '{ comments { body author { name team { name } } } }',
  'has-many-page': '{ users(limit: 3) { name posts(orderBy: [{ votes: DESC }], limit: 2, offset: 1) { title } } }',
  'two-roots': '{ post(id: "9007199254740993", trashed: WITH) { id price publishedAt } videosCount }',
  'composite-key': '{ shelves { region slot users { name } } }',
  'many-to-many': '{ users { teams { name } teamsCount } }',
  'pivot-edges':
    '{ teams { membersConnection(wherePivot: { role: { eq: "lead" } }) { edges { pivot { level } node { name } } } } }',
  symmetric: '{ users { friends { id } } }',
  'latest-of-many': '{ teams { latestPost { title } } }',
  'morph-to': '{ comments { commentable { __typename ... on Post { title } ... on Video { shotOn } } } }',
  'morph-many': '{ videos { comments { body } tags { name } } }',
  'json-key': '{ users { theme pinned { title } } }',
  'json-array': '{ users { skills { name } } }',
  'json-array-backwards': '{ teams { watchers { name } } }',
  through: '{ teams { alumniPosts { title } } }',
  'through-a-walk': '{ categories { allPostsCount } }',
  reverse: '{ posts { memberTeams { code } } }',
  merged: '{ teams { peopleCount } }',
  'join-on-and-computed': '{ users { eldersCount } posts(where: { score: { gt: 1 } }) { score } }',
  'text-filters':
    '{ posts(where: { or: [{ title: { contains: "_" } }, { title: { ilike: "ANT%" } }], status: { notIn: ["draft"] } }) { title } }',
  'relation-filters':
    '{ users(where: { team: {}, posts: { every: { scopes: [live] } }, comments: { count: { gt: 0 } } }) { name } }',
  'relation-order': '{ posts(orderBy: [{ author: { age: ASC } }, { comments: { count: DESC } }]) { title } }',
  'aggregates-and-groups':
    '{ postsAggregate { sum { price } avg { votes } } postsGroups(by: [STATUS]) { key { status } count } }',
  connection:
    '{ postsConnection(orderBy: [{ publishedAt: ASC }], first: 3) { totalCount nodes { title } pageInfo { hasNextPage endCursor } } }',
  'tree-ancestors': '{ categories { ancestors { name } } }',
  'tree-depth-first': '{ categoriesTree(order: DEPTH_FIRST, maxDepth: 3) { edges { depth node { name } } } }',
  'graph-shortest': '{ tasks(limit: 1) { descendantsConnection { edges { depth node { id } } } } }',
  'graph-all-paths': '{ tasks(limit: 1) { descendantsConnection(paths: ALL) { edges { path pivot { cost } } } } }',
}
