// What each kind of relation means, as loops over all rows.
import { keyOf } from './describe.js'
import { hierarchyRoutes } from './hierarchy.js'
import { at, compareLists, keyValues, sameKey } from './values.js'

/**
 * One entry for each route from `from`, in the relation's order; for a to-one, only the first. An entry's `edge` holds
 * its pivot or named rows, and `via` the keys that tell it from other routes to the same row.
 *
 * `given` holds the client's or the hop's arguments. `given.spared` is a row that counts as not trashed, which a
 * relation walked backwards needs: the row that one starts from is never asked whether it is trashed. And
 * `given.across` is its `trashed`, which decides what a walk at its far end may pass through.
 */
export function related(store, from, name, given = {}) {
  const relation = store.relations[from.type][name.replace(/AndSelf$/, '')]
  const { kind, single, options } = relation
  const picksFirst = single && !isFunctional(store, from.type, relation)
  const settings = {
    ...given,
    includeSelf: given.includeSelf || name.endsWith('AndSelf'),
    trashed: given.trashed ?? options.trashed,
    ...(picksFirst && { spared: undefined, across: undefined }),
  }
  const isVisible = (to, trashed = settings.trashed) =>
    store.isVisible(to, trashed) || (to.row === settings.spared && trashed !== 'ONLY')
  const found = KINDS[kind]({ store, from, name, settings, isVisible, ...relation })
  const routes = found
    .filter((to) => relation.targets.includes(to.type) && store.matches(to, options.where))
    .filter((to) => !to.edge?.pivot || store.matches(to.edge.pivot, given.wherePivot))
  if (relation.isWalk) return routes

  const orderBy = given.orderBy?.length ? given.orderBy : options.orderBy
  const byRow =
    !orderBy && basicKind(store, from.type, relation) === 'belongsToJson' ? () => 0 : store.comparator(orderBy)
  routes.sort((a, b) => byRow(a, b) || compareLists(a.via ?? [], b.via ?? []))
  return single ? routes.slice(0, 1) : routes
}

/** A chain of one hop is of that hop's kind, and a JSON relation backwards is of the other JSON kind. */
function basicKind(store, owner, { kind, subject }) {
  const kindOf = (type, name) => {
    const relation = store.relations[type][name]
    return relation && !relation.single ? basicKind(store, type, relation) : undefined
  }
  if (kind === 'through' && subject.length === 1) return kindOf(owner, subject[0].relation ?? subject[0])
  if (kind !== 'reverse') return kind
  return { hasManyJson: 'belongsToJson', belongsToJson: 'hasManyJson' }[kindOf(...subject.split('.'))]
}

/** Whether it can only ever reach one row, so that there is no first to pick. */
function isFunctional(store, owner, { kind, subject }) {
  if (kind !== 'through') return kind === 'belongsTo' || kind === 'morphTo' || subject === 'parent'
  let type = owner
  return subject.every((hop) => {
    const relation = store.relations[type][hop.relation ?? hop]
    type = relation?.target
    return relation?.single
  })
}

const listOf = (key) => [key].flat()
const valuesAt = (row, key) => listOf(key).map((path) => at(row, path))
const sameKeys = (a, b) => a.every((value, i) => sameKey(value, b[i]))
const morphNameOf = (store, type) => store.types[type].morphName ?? type
const ownKey = (store, { type, row }, key) => valuesAt(row, key ?? keyOf(store.types[type]))

/** A kind that is a test on two rows. It may return the routes between them instead of true. */
const pairwise = (test) => (call) =>
  call.targets
    .flatMap((type) => call.store.all(type))
    .filter((to) => call.isVisible(to))
    .flatMap((to) => {
      const result = test(call, to)
      return Array.isArray(result) ? result.map((route) => ({ ...to, ...route })) : result ? [to] : []
    })

const pointsTo = (store, row, name, owner) =>
  row[`${name}_type`] === morphNameOf(store, owner.type) && sameKey(row[`${name}_id`], owner.row.id)

const owned = pairwise(({ store, from, options }, to) =>
  sameKeys(valuesAt(to.row, options.foreignKey), ownKey(store, from, options.localKey)),
)
const morphOwned = pairwise(({ store, from, options }, to) => pointsTo(store, to.row, options.name, from))

/** Of two rows that link a pair both ways, the one that is read as it is stored comes first. */
const isMirrored = ({ store, from, options }, { row }) => !sameKey(row[options.foreignPivotKey], store.key(from)[0])

const junction = (links) =>
  pairwise((call, to) => {
    const { store, options } = call
    const type = Object.keys(store.types).find((name) => store.types[name].table === options.table)
    return store
      .all(type)
      .filter((pivot) => links(call, pivot.row, to) && store.matches(pivot, options.wherePivot))
      .map((pivot) => ({ edge: { pivot }, via: keyValues(store.types[type], pivot.row) }))
      .map((route) => (options.symmetric ? { ...route, via: [Number(isMirrored(call, route.edge.pivot))] } : route))
  })

/** The elements of `holder`'s array that name the row with `key`. */
function elements({ foreignKey, pivot }, holder, key) {
  const [first, ...others] = listOf(foreignKey)
  const [path, property] = first.split('[]->')
  const array = at(holder, path)
  return (Array.isArray(array) ? array : []).flatMap((element, position) =>
    sameKeys([property ? at(element, property) : element, ...valuesAt(holder, others)], key)
      ? [{ edge: { pivot: { type: pivot, row: element } }, via: [position] }]
      : [],
  )
}

const KINDS = {
  hierarchy: hierarchyRoutes,
  belongsTo: pairwise(({ store, from, options }, to) =>
    sameKeys(valuesAt(from.row, options.foreignKey), ownKey(store, to, options.ownerKey)),
  ),
  hasOne: owned,
  hasMany: owned,
  morphTo: pairwise(({ store, from, options }, to) => pointsTo(store, from.row, options.name, to)),
  morphOne: morphOwned,
  morphMany: morphOwned,
  belongsToMany: junction(({ store, from, options }, row, to) => {
    const links = (a, b) =>
      sameKey(row[options.foreignPivotKey], store.key(a)[0]) && sameKey(row[options.relatedPivotKey], store.key(b)[0])
    return links(from, to) || (options.symmetric && links(to, from))
  }),
  morphToMany: junction(
    ({ store, from, options }, row, to) =>
      pointsTo(store, row, options.name, from) && sameKey(row[options.relatedPivotKey], to.row.id),
  ),
  morphedByMany: junction(
    ({ store, from, options }, row, to) =>
      pointsTo(store, row, options.name, to) && sameKey(row[options.foreignPivotKey], from.row.id),
  ),
  belongsToJson: pairwise(({ store, from, options }, to) =>
    elements(options, from.row, ownKey(store, to, options.ownerKey)),
  ),
  hasManyJson: pairwise(({ store, from, options }, to) =>
    elements(options, to.row, ownKey(store, from, options.localKey)),
  ),
  joinOn: pairwise(({ store, from, name }, to) => store.types[from.type].joins[name](from.row, to.row)),

  merged: ({ store, from, subject, settings: { trashed, spared, across } }) =>
    subject.flatMap((name) => related(store, from, name, { trashed, spared, across })),

  reverse: pairwise(({ store, from, subject, settings }, to) =>
    related(store, to, subject.split('.')[1], { spared: from.row, across: settings.trashed })
      .filter(({ row }) => row === from.row)
      .map(({ edge, via }) => ({ edge, via })),
  ),

  through({ store, from, subject, settings }) {
    let routes = [{ ...from, edge: {}, via: [] }]
    for (const [i, step] of subject.entries()) {
      const { relation, where, trashed, maxDepth, as } = typeof step === 'string' ? { relation: step } : step
      const last = i === subject.length - 1 ? { trashed: settings.trashed ?? trashed, spared: settings.spared } : {}
      routes = routes
        .filter(({ type }) => store.relations[type][relation.replace(/AndSelf$/, '')])
        .flatMap((route) =>
          related(store, route, relation, { trashed, maxDepth, across: i === 0 ? settings.across : undefined, ...last })
            .filter((to) => store.matches(to, where))
            .map(({ type, row, via = [] }) => ({
              type,
              row,
              edge: as ? { ...route.edge, [as]: { type, row } } : route.edge,
              via: [...route.via, ...via, ...store.key({ type, row })],
            })),
        )
    }
    return routes
  },
}
