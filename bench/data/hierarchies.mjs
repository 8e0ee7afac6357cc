// Trees and graphs, as tables and in memory. Nodes are numbered from 1, and node 1 is the root.
export const node = (id) => ({ id, name: `Node ${id}` })

/** A tree in which `parentOf(id)` is smaller than `id`. */
export function tree(name, size, parentOf) {
  const children = Array.from({ length: size + 1 }, () => [])
  for (let id = 2; id <= size; id++) children[parentOf(id)].push(id)
  const ancestorsOf = (id) => {
    const found = []
    for (let at = id; at > 1; at = parentOf(at)) found.push(parentOf(at))
    return found
  }
  return { name, size, children, ancestorsOf, parentOf: (id) => (id > 1 ? parentOf(id) : null) }
}

export const bushyTree = (descendants) =>
  tree(`bushy_${descendants}`, descendants + 1, (id) => Math.floor((id - 2) / 10) + 1)
export const chain = (depth) => tree(`chain_${depth}`, depth + 1, (id) => id - 1)
export const star = (children) => tree(`star_${children}`, children + 1, () => 1)

export const pathOf = (shape, id) => [...shape.ancestorsOf(id).reverse(), id].join('.')

/** `[ancestor, descendant, depth]`, in the order of the first two. */
export function closureOf(shape) {
  const below = Array.from({ length: shape.size + 1 }, () => [])
  for (let id = 1; id <= shape.size; id++) {
    for (const [depth, ancestor] of [id, ...shape.ancestorsOf(id)].entries())
      below[ancestor].push([ancestor, id, depth])
  }
  return below.flat()
}

/** The tables of a tree under `plain`, `path` or `closure` storage, and a config that serves it as `Item`. */
export function storedTree(shape, storage = 'plain') {
  // A closure table needs no column in the tree's own, so the plain table serves both.
  const name = storage === 'path' ? `${shape.name}_paths` : shape.name
  const tables = [
    {
      name,
      columns: { id: 'integer', parent_id: 'integer?', name: 'string', ...(storage === 'path' && { path: 'path' }) },
      references: { parent_id: name },
      indexes: storage === 'path' ? ['path'] : [],
      size: shape.size,
      row: (id) => [id, shape.parentOf(id), node(id).name, ...(storage === 'path' ? [pathOf(shape, id)] : [])],
    },
  ]
  if (storage === 'closure') {
    const pairs = closureOf(shape)
    tables.push({
      name: `${name}_closure`,
      columns: { ancestor_id: 'integer', descendant_id: 'integer', depth: 'integer' },
      key: ['ancestor_id', 'descendant_id'],
      indexes: ['descendant_id, depth'],
      size: pairs.length,
      row: (n) => pairs[n - 1],
    })
  }
  const directive = { plain: '@tree', path: '@tree(path: "path")', closure: `@tree(closure: "${name}_closure")` }
  return { tables, config: itemConfig(name, directive[storage]) }
}

/** A root above 40 layers, with an edge from every node to every node of the next layer. */
export function layeredGraph(width) {
  const size = 1 + 40 * width
  const layer = (n) => (n < 40 ? Array.from({ length: width }, (_, k) => 2 + n * width + k) : [])
  const children = Array.from({ length: size + 1 }, (_, id) => (id ? layer(Math.floor((id - 2) / width) + 1) : []))
  return { name: `layers_${width}`, size, children }
}

/** A ring, with four more edges from each node to nodes chosen by a fixed pseudo-random sequence. */
export function cyclicGraph(size) {
  let state = 1
  const children = [[]]
  for (let id = 1; id <= size; id++) {
    const targets = new Set([(id % size) + 1])
    while (targets.size < 5) {
      state = (state * 48_271) % 2_147_483_647
      if ((state % size) + 1 !== id) targets.add((state % size) + 1)
    }
    children.push([...targets].sort((a, b) => a - b))
  }
  return { name: `cyclic_${size}`, size, children }
}

export function storedGraph({ name, size, children }) {
  const edges = children.flatMap((targets, id) => targets.map((target) => [id, target]))
  const tables = [
    { name, columns: { id: 'integer', name: 'string' }, size, row: (id) => [id, node(id).name] },
    {
      name: `${name}_edges`,
      columns: { parent_id: 'integer', child_id: 'integer' },
      key: ['parent_id', 'child_id'],
      references: { parent_id: name, child_id: name },
      size: edges.length,
      row: (n) => edges[n - 1],
    },
  ]
  return { tables, config: itemConfig(name, `@graph(edges: "${name}_edges")`) }
}

function itemConfig(table, directive) {
  return {
    typeDefs: `type Query { items: [Item!]!  item(id: Int!): Item }  type Item ${directive} { id: Int!  name: String! }`,
    types: { Item: { table } },
  }
}

/** `{ depth, node }` for all that the root leads to, nearest first and then by key. On a cycle the root is among them. */
export function breadthFirst({ children }) {
  const seen = new Set()
  const edges = []
  for (let level = [1], depth = 1; level.length > 0; depth++) {
    level = [...new Set(level.flatMap((id) => children[id]))].filter((id) => !seen.has(id)).sort((a, b) => a - b)
    for (const id of level) {
      seen.add(id)
      edges.push({ depth, node: node(id) })
    }
  }
  return edges
}
