// The requests that every server answers. Lists are in the order of their keys.
function workload(id, title, selection, { parameters = '', variables } = {}) {
  const requestFor = (fields) => ({ query: `query ${id}${parameters} { ${fields} }`, operationName: id, variables })
  return { id, name: `${id} ${title}`, selection, request: requestFor(selection), requestFor }
}

const postsWithComments = (limit) => `posts(limit: ${limit}) { id title author { name } comments { id body } }`

export const workloads = {
  W1: workload('W1', 'to-one chain', 'posts(limit: 50) { id title author { name team { name } } }'),
  W2: workload(
    'W2',
    'four relations',
    `partners(limit: 50) {
      id name profile { email } country { name code } promocodes { id code discount } promocodesCount
    }`,
  ),
  W3: workload(
    'W3',
    'nested lists',
    `users(limit: 20) {
      id name posts(limit: 10) { id title tags { name } comments(limit: 5) { id body author { name } } }
    }`,
  ),
  W4: workload('W4', 'tree', 'category(id: 2) { id name descendants { id name } }'),
  W5: workload('W5', 'one row', 'post(id: $id) { id title author { name } }', {
    parameters: '($id: Int!)',
    variables: { id: 4242 },
  }),
  W6: workload('W6', 'large response', postsWithComments(2_000)),
}

export const largeResponse = (posts) => ({ query: `{ ${postsWithComments(posts)} }` })
export const fanOut = (parents) => ({
  query: `{ partners(limit: ${parents}) { id name promocodes { id code discount } } }`,
})
