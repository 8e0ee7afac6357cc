// Random forests and graphs, and the tables that hold them in each storage.
import fc from 'fast-check'
import { literal } from '../support/tables.js'

const uuids = ['0a', 'f0', '10', '02', 'a1', '9f', '0b', 'ff', '00'].map(
  (byte) => `${byte}000000-0000-4000-8000-0000000000${byte}`,
)

/** The last key of each list belongs to no row: it is the dangling parent. */
function keysOf({ kind, storage }) {
  if (kind === 'int') return [10, 2, -1, 1, 0, -12, 100, 21, 7].map(String)
  if (kind === 'uuid') return uuids
  if (kind === 'bigint') {
    const beyondDoubles = ['9007199254740993', '9007199254740992', '-9007199254740993']
    return [...beyondDoubles, '9223372036854775807', '-9223372036854775808', '2', '10', '-3', '5']
  }
  if (storage === 'ltree') return ['a', 'a_b', 'c-d', 'A', 'ab', '10', '2', '_', 'zz']
  if (storage === 'path') return ['a', 'a%', 'a/', 'A', 'a-', '"\\', '_', 'é😀,', 'zz']
  return ['a', 'a,b', 'b', 'A', 'a.b/', '"\\', '', 'é😀', 'zz']
}

const COLUMN = { int: 'int', bigint: 'bigint', uuid: 'uuid', text: 'varchar(255)' }
const SEPARATOR = { int: '/', bigint: '.', uuid: '>>', text: '.' }

export function variantsOn(engine) {
  const storages = [
    ['tree', 'plain'],
    ['tree', 'path'],
    ...(engine === 'postgres' ? [['tree', 'ltree']] : []),
    ['tree', 'closure'],
    ['graph', 'plain'],
    ['graph', 'closure'],
  ]
  return storages.flatMap(([shape, storage]) =>
    Object.keys(COLUMN).map((kind) => ({
      shape,
      storage,
      kind,
      table: `${shape}_${storage}_${kind}`,
      isGraph: shape === 'graph',
      softDeletes: kind === 'int' || kind === 'text',
      declaredAcyclic: shape === 'graph' && kind === 'bigint',
      separator: storage === 'ltree' ? '.' : SEPARATOR[kind],
    })),
  )
}

/** The fixture of all variants. The root `X` lists a table, and `X_picked` gives bare keys from a resolver. */
export function setupOf(variants) {
  const setup = { tables: {}, typeDefs: [], types: {}, resolvers: { Query: {} } }
  const roots = []
  for (const variant of variants) {
    const { table, isGraph, storage, kind, separator } = variant
    const key = COLUMN[kind]
    const type = `T_${table}`
    setup.tables[table] = {
      columns: {
        id: key,
        parent_id: `${key} null`,
        name: 'varchar(20) null',
        depth: 'int null',
        path: storage === 'ltree' ? 'ltree' : 'varchar(400)',
        hidden: 'int',
        deleted_at: 'datetime null',
      },
      indexes: [['parent_id'], ['path']],
    }
    const options = []
    if (storage === 'path' || storage === 'ltree') options.push(`path: "path", separator: "${separator}"`)
    if (storage === 'closure') {
      options.push(`closure: "${table}_closure"`)
      const columns = { ancestor_id: key, descendant_id: key, depth: 'int' }
      setup.tables[`${table}_closure`] = { columns, key: ['ancestor_id', 'descendant_id'] }
    }
    if (isGraph) {
      options.push(`edges: "${table}_edges", pivot: "${type}_link", acyclic: ${variant.declaredAcyclic}`)
      const columns = { parent_id: key, child_id: key, weight: 'int' }
      setup.tables[`${table}_edges`] = { columns, key: ['parent_id', 'child_id'] }
      setup.typeDefs.push(`type ${type}_link { weight: Int! }`)
    }
    const directive = `@${variant.shape}${options.length > 0 ? `(${options})` : ''}`
    setup.typeDefs.push(`type ${type} ${directive} { id: ID!  name: String  depth: Int  path: String }`)
    roots.push(`${table}: [${type}!]!  ${table}_picked: [${type}!]!`)
    setup.resolvers.Query[`${table}_picked`] = (_root, _args, context) => context.picked.map((id) => ({ id }))
    setup.types[type] = {
      table,
      policy: (context) => !context.guarded || { hidden: { eq: 0 } },
      ...(variant.softDeletes && { softDelete: 'deleted_at' }),
    }
  }
  setup.typeDefs.push(`type Query { ${roots.join('\n')} }`)
  return setup
}

const sometimes = fc.nat(6).map((n) => n === 6)

/** `{ rows, edges, guarded }`. A tree's edges are its parent keys. */
export function worlds(variant) {
  const keys = keysOf(variant)
  const dangling = keys.at(-1)
  const row = fc.record({
    name: fc.constantFrom('x', 'y', 'x/y', null),
    depth: fc.constantFrom(1, 2, 10, null),
    hidden: sometimes,
    trashed: variant.softDeletes ? sometimes : fc.constant(false),
    parents: fc.array(fc.tuple(fc.nat(40), fc.integer({ min: 1, max: 3 })), { minLength: 2, maxLength: 2 }),
    parentCount: fc.constantFrom(1, 1, 1, 2, 2, 2, 0),
  })
  const mayCycle = !['path', 'ltree'].includes(variant.storage) && !variant.declaredAcyclic
  return fc
    .record({
      order: fc.shuffledSubarray(keys.slice(0, -1), { minLength: keys.length - 1 }),
      drafts: fc.array(row, { minLength: 1, maxLength: variant.isGraph ? 6 : 8, size: 'max' }),
      cyclic: mayCycle ? fc.boolean() : fc.constant(false),
      guarded: fc.boolean(),
    })
    .map(({ order, drafts, cyclic, guarded }) => {
      const edges = drafts.flatMap(({ parents, parentCount }, i) => {
        const choices = cyclic ? drafts.length : i
        const links = parents
          .slice(0, variant.isGraph ? parentCount : Math.min(parentCount, 1))
          .filter(([pick]) => choices > 0 || pick > 37)
          .map(([pick, weight]) => ({ parent: pick > 37 ? dangling : order[pick % choices], child: order[i], weight }))
        return links.filter((link, n) => n === 0 || link.parent !== links[0].parent)
      })
      const rows = drafts.map(({ name, depth, hidden, trashed }, i) => ({ id: order[i], name, depth, hidden, trashed }))
      return { rows, edges, guarded }
    })
}

/** Replaces the rows of a variant's tables. */
export function store(database, variant, { rows, edges }) {
  const { table, storage, separator, isGraph } = variant
  const parentOf = (id) => (isGraph ? null : (edges.find((edge) => edge.child === id)?.parent ?? null))
  const chain = (id) => (id === null ? [] : [...chain(parentOf(id)), id])
  const pathOf = (id) => {
    if (storage === 'ltree') return chain(id).join('.').replaceAll('-', '_')
    return storage === 'path' ? chain(id).join(separator) : 'not a path'
  }
  const contents = {
    [table]: rows.map(({ id, name, depth, hidden, trashed }) => {
      return [id, parentOf(id), name, depth, pathOf(id), Number(hidden), trashed ? '2024-01-01 00:00:00' : null]
    }),
    ...(isGraph && { [`${table}_edges`]: edges.map(({ parent, child, weight }) => [parent, child, weight]) }),
    ...(storage === 'closure' && { [`${table}_closure`]: rows.flatMap(({ id }) => closureFrom(id, edges)) }),
  }
  const tuple = (values) => `(${values.map((value) => literal(database.engine, value))})`
  const statements = Object.entries(contents).flatMap(([name, tuples]) => [
    `delete from ${name}`,
    ...(tuples.length > 0 ? [`insert into ${name} values ${tuples.map(tuple)}`] : []),
  ])
  return database.run(`begin; ${statements.join(';')}; commit`)
}

function closureFrom(ancestor, edges) {
  const depths = new Map([[ancestor, 0]])
  for (const [id, depth] of depths) {
    for (const { parent, child } of edges) if (parent === id && !depths.has(child)) depths.set(child, depth + 1)
  }
  return [...depths].map(([descendant, depth]) => [ancestor, descendant, depth])
}
