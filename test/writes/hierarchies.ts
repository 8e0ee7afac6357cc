import { tableStatements } from '../support/tables.js'

const node = (name, more) => ({ columns: { id: 'serial', parent_id: `int null references ${name}`, ...more } })
const pairs = (nodes) => ({
  columns: { ancestor_id: `int references ${nodes}`, descendant_id: `int references ${nodes}`, depth: 'int' },
  key: ['ancestor_id', 'descendant_id'],
})
const edges = () => ({
  columns: { parent_id: 'int', child_id: 'int' },
  key: ['parent_id', 'child_id'],
  indexes: [['child_id']],
})

/** One type for each way to store a hierarchy. */
export const tables = {
  folders: node('folders', { lineage: 'varchar(200)' }),
  labels: node('labels', { lineage: { sqlite: 'text null', postgres: 'ltree null', mysql: 'varchar(200) null' } }),
  units: node('units'),
  unit_pairs: pairs('units'),
  plains: node('plains'),
  tasks: { columns: { id: 'serial' } },
  task_edges: edges(),
  task_pairs: pairs('tasks'),
  places: { columns: { id: 'serial' } },
  place_edges: edges(),
  place_pairs: pairs('places'),
  terms: { columns: { id: 'varchar(20)', parent_id: 'varchar(20) null', lineage: 'varchar(8) null' } },
}

export function hierarchies(engine) {
  return {
    sql: [...(engine === 'postgres' ? ['create extension ltree'] : []), ...tableStatements(engine, tables)].join(';'),
    typeDefs: `
      type Query { folders: [Folder!]!  labels: [Label!]!  units: [Unit!]!  plains: [Plain!]!  tasks: [Task!]!  places: [Place!]!  terms: [Term!]! }
      type Folder @tree(path: "lineage", separator: "/") { id: ID!  parentId: ID }
      type Label @tree(path: "lineage") { id: ID!  parentId: ID }
      type Unit @tree(closure: "unit_pairs") { id: ID!  parentId: ID }
      type Plain @tree { id: ID!  parentId: ID }
      type Task @graph(edges: "task_edges", closure: "task_pairs", acyclic: true) { id: ID! }
      type Place @graph(edges: "place_edges", closure: "place_pairs") { id: ID! }
      type Term @tree(path: "lineage") { id: ID! }`,
    types: Object.fromEntries(
      ['Folder', 'Label', 'Unit', 'Plain', 'Task', 'Place', 'Term'].map((type) => [type, { mutations: true }]),
    ),
  }
}

export const STORAGES = [
  { type: 'Folder', table: 'folders', separator: '/' },
  { type: 'Label', table: 'labels', separator: '.' },
  { type: 'Unit', table: 'units', pairs: 'unit_pairs' },
  { type: 'Task', table: 'tasks', pairs: 'task_pairs', edges: 'task_edges', acyclic: true },
  { type: 'Place', table: 'places', pairs: 'place_pairs', edges: 'place_edges' },
]

/** What is stored, as sorted lines. */
export async function stored(database, { table, pairs }) {
  const rows = await database.rows(
    pairs ? `select ancestor_id, descendant_id, depth from ${pairs}` : `select id, lineage from ${table}`,
  )
  return rows.map((row) => Object.values(row).join(' ')).sort()
}

/** What should be stored, by a breadth-first search over the parent keys or edges. */
export async function expected(database, { table, pairs, edges, separator }) {
  const nodes = (await database.rows(`select id from ${table}`)).map(({ id }) => id)
  const links = await database.rows(
    edges ? `select parent_id, child_id from ${edges}` : `select parent_id, id as child_id from ${table}`,
  )
  const lines = nodes.flatMap((id) => {
    const depths = new Map([[id, 0]])
    for (const [at, depth] of depths) {
      const parents = links.filter((link) => link.child_id === at && nodes.includes(link.parent_id))
      for (const { parent_id } of parents) if (!depths.has(parent_id)) depths.set(parent_id, depth + 1)
    }
    return pairs
      ? [...depths].map(([above, depth]) => `${above} ${id} ${depth}`)
      : [`${id} ${[...depths.keys()].reverse().join(separator)}`]
  })
  return lines.sort()
}
