// Random selections over a tree or graph: how to make one, its text, and the oracle's answer to it.
import fc from 'fast-check'
import { aggregate } from './oracle.js'

const WALKS = ['descendants', 'ancestors', 'bloodline', 'whole']
const { constantFrom: pick, constant, oneof } = fc

/** An object in which each key is present about once in `odds` times. */
const some = (odds, model) =>
  fc
    .record(
      Object.fromEntries(
        Object.entries(model).map(([name, value]) => [
          name,
          oneof({ withCrossShrink: true }, { weight: odds - 1, arbitrary: constant(undefined) }, value),
        ]),
      ),
    )
    .map((all) => Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)))
const keyed = (names, value) => fc.tuple(pick(...names), value).map(([name, inner]) => ({ [name]: inner }))

export function selections({ isGraph, softDeletes }) {
  const walks = ['descendants', 'ancestors', ...(isGraph ? [] : ['bloodline'])]
  const lists = [...walks, ...walks, 'children', isGraph ? 'parents' : 'siblings']
  const singles = isGraph ? [] : ['parent', 'rootAncestor']

  const plain = oneof(
    keyed(['name'], keyed(['neq', 'eq'], pick('x', 'y'))),
    keyed(['depth'], keyed(['neq', 'gt'], pick(1, 2))),
    keyed(['isRoot', 'isLeaf'], fc.boolean()),
  )
  const across = (inner) =>
    oneof(
      keyed(lists, keyed(['some', 'none', 'every'], inner)),
      keyed(lists, fc.record({ count: keyed(['gt', 'eq'], fc.nat(2)), some: inner }, { requiredKeys: ['count'] })),
      ...(isGraph ? [] : [keyed(singles, inner)]),
    )
  const where = oneof(plain, plain, plain, plain, across(plain), keyed(['not'], across(oneof(plain, across(plain)))))

  const direction = pick('ASC', 'DESC', 'ASC_NULLS_FIRST', 'DESC_NULLS_FIRST')
  const column = keyed(['name', 'depth'], direction)
  const measure = keyed(lists, oneof(keyed(['count'], direction), keyed(['max'], keyed(['depth'], direction))))
  const orderKey = oneof(column, column, column, measure, isGraph ? column : keyed(singles, keyed(['name'], direction)))
  const orderBy = fc.array(orderKey, { minLength: 1, maxLength: 2 })
  const trashed = softDeletes && { trashed: pick('WITH', 'ONLY') }

  function argumentsOf(relation, use) {
    const isWalk = WALKS.includes(relation)
    const isOrdered = use === '' || use === 'Connection'
    const often = some(2, {
      ...(!['rows', 'parent', 'bloodline', 'whole'].includes(relation) && { includeSelf: constant(true) }),
      ...(relation === 'whole' && { from: where }),
      ...(isWalk && isOrdered && { order: pick('DEPTH_FIRST', 'DEPTH_FIRST', 'BREADTH_FIRST') }),
      ...(isWalk && isGraph && { paths: pick('ALL', 'ALL', 'SHORTEST') }),
    })
    const seldom = some(4, {
      ...trashed,
      ...(use !== 'one' && { where }),
      ...(isOrdered && { orderBy }),
      ...(use === '' && { limit: fc.nat(4), offset: fc.nat(2) }),
      ...(use === 'Connection' && { first: fc.nat(4), last: fc.nat(4) }),
      ...(isWalk && { maxDepth: fc.nat(4), minDepth: fc.nat(2), follow: where }),
      ...(isWalk && { followAt: pick('FIRST_STEP', 'LATER_STEPS'), includeCycleStart: constant(true) }),
      ...(isWalk && isGraph && { followEdge: keyed(['weight'], keyed(['neq', 'gt'], pick(1, 2))) }),
    })
    return fc.tuple(often, seldom).map(([a, b]) => {
      const args = { ...a, ...b }
      if (isGraph && args.paths !== 'ALL') delete args.includeCycleStart
      if ('first' in args) delete args.last
      return args
    })
  }

  const edgeFields = fc.subarray(['depth', 'path', 'pathOf', 'back', 'isCycle', ...(isGraph ? ['pivot'] : [])])
  const fieldOf = (relation, use, below) =>
    fc.record({
      relation: constant(relation),
      use: constant(use),
      args: argumentsOf(relation, use),
      edge: use === 'Connection' && WALKS.includes(relation) ? edgeFields : constant([]),
      below: ['', 'Connection', 'one'].includes(use) ? below : constant([]),
    })
  const subtree = fc.record({
    use: constant('subtree'),
    args: some(3, { maxDepth: fc.nat(3), follow: where, orderBy }),
  })
  const field = (below) =>
    oneof(
      ...lists.flatMap((relation) =>
        ['', 'Connection', 'Connection', 'Count', 'Aggregate', 'Groups'].map((use) => fieldOf(relation, use, below)),
      ),
      ...singles.map((relation) => fieldOf(relation, 'one', below)),
      { weight: 3, arbitrary: subtree },
    )
  const none = constant([])
  const inner = oneof({ withCrossShrink: true }, none, none, fc.tuple(field(none)))
  const outer = fc.array(field(inner), { minLength: 1, maxLength: 2 })
  return {
    root: oneof(
      { weight: 4, arbitrary: fieldOf('rows', '', outer) },
      fieldOf('whole', 'Connection', inner),
      fc.record({ relation: constant('picked'), use: constant(''), args: constant({}), below: outer }),
    ),
    connection: oneof(...[...walks, 'whole'].map((relation) => fieldOf(relation, 'Connection', none))),
  }
}

function printValue(value) {
  if (Array.isArray(value)) return `[${value.map(printValue).join(', ')}]`
  if (typeof value === 'object') return `{${printEntries(value)}}`
  return /^[A-Z_]{3,}$/.test(value) ? value : JSON.stringify(value)
}

const printEntries = (object) =>
  Object.entries(object)
    .map(([name, value]) => `${name}: ${printValue(value)}`)
    .join(', ')

const EDGE_TEXT = {
  pathOf: 'pathOf(field: NAME)',
  back: 'back: pathOf(field: ID, separator: " < ", reverse: true)',
  pivot: 'pivot { weight }',
}

export function print(variant, { relation, use, args, edge, below = [] }, pageInfo = '') {
  const roots = { rows: '', picked: '_picked', whole: variant.isGraph ? 'Subgraph' : 'Tree' }
  const name = relation in roots ? variant.table + roots[relation] : relation + (use === 'one' ? '' : use)
  const all = { ...args, ...{ Groups: { by: ['NAME'] }, subtree: { fields: ['NAME'] } }[use] }
  const list = Object.keys(all).length > 0 ? `(${printEntries(all)})` : ''
  if (use === 'subtree') return `subtree${list.replace('[NAME]', '[ID, NAME]')}`
  const row = `{ id ${below.map((field, i) => `f${i}: ${print(variant, field)} `).join('')}}`
  const edgeText = edge?.map((field) => EDGE_TEXT[field] ?? field).join(' ')
  const body = {
    Count: '',
    Aggregate: '{ count sum { depth } max { depth } }',
    Groups: '{ key { name } count }',
    Connection: `{ totalCount edges { ${edgeText} node ${row} } ${pageInfo}}`,
  }
  return `${name}${list} ${body[use] ?? row}`
}

export function answer(oracle, origin, { relation, use, args, edge, below }) {
  if (use === 'subtree') return oracle.subtree({ row: origin, depth: 0, trail: [origin] }, args)
  const visits = oracle.related(origin, relation === 'picked' ? 'rows' : relation, args)
  const rows = visits.map((visit) => visit.row)
  const node = (row) => ({
    id: row.id,
    ...Object.fromEntries(below.map((field, i) => [`f${i}`, answer(oracle, row, field)])),
  })
  if (use === 'one') return rows[0] ? node(rows[0]) : null
  if (use === 'Count') return rows.length
  if (use === 'Aggregate') return aggregate(rows)
  if (use === 'Groups') {
    const group = (name) => ({ key: { name }, count: rows.filter((row) => row.name === name).length })
    return ['x', 'x/y', 'y', null].map(group).filter(({ count }) => count > 0)
  }
  if (use === '') return rows.slice(args.offset).slice(0, args.limit).map(node)
  const page = visits.slice(Math.max(0, visits.length - (args.last ?? Infinity)), args.first)
  const edges = page.map((visit) => {
    const values = edgeValues(visit)
    return { ...Object.fromEntries(edge.map((name) => [name, values[name]])), node: node(visit.row) }
  })
  return { totalCount: visits.length, edges }
}

function edgeValues({ depth, trail, isCycle, edge }) {
  const path = trail.map((row) => row.id)
  return {
    depth,
    isCycle,
    path,
    pathOf: trail.map((row) => row.name ?? '').join('/'),
    back: path.toReversed().join(' < '),
    pivot: edge ? { weight: edge.weight } : null,
  }
}
