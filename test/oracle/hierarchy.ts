// The relations of @tree and @graph, one step at a time.
import { compareLists } from './values.js'

/** The rows one step `up` or `down`, visible or not. */
export function neighbours(store, { type, row }, direction) {
  const { graph } = store.types[type]
  const rows = store.all(type)
  if (!graph)
    return rows.filter((to) => (direction === 'up' ? row.parent_id === to.row.id : to.row.parent_id === row.id))
  const [near, far] = direction === 'up' ? ['child_id', 'parent_id'] : ['parent_id', 'child_id']
  return store
    .all(graph.pivot)
    .filter((pivot) => pivot.row[near] === row.id)
    .flatMap((pivot) => rows.filter((to) => to.row.id === pivot.row[far]).map((to) => ({ ...to, edge: { pivot } })))
}

export function hierarchyRoutes({ store, from: { type, row }, subject, settings, isVisible }) {
  const from = { type, row }
  const { includeSelf } = settings
  const walking = (direction, more) => walk(store, [from], direction, { ...settings, ...more }, isVisible)
  const step = (direction) => {
    const others = neighbours(store, from, direction)
    return (includeSelf ? [from, ...others.filter((to) => to.row !== row)] : others).filter((to) => isVisible(to))
  }
  switch (subject) {
    case 'parent':
    case 'parents':
      return step('up')
    case 'children':
      return step('down')
    case 'siblings':
      return store
        .all(type)
        .filter((to) => to.row.parent_id === row.parent_id && (includeSelf || to.row !== row) && isVisible(to))
    case 'rootAncestor':
      return walking('up').filter((to) => to.row.parent_id === null)
    case 'ancestors':
      return inOrder(store, walking('up'), settings)
    case 'descendants':
      return inOrder(store, walking('down'), settings)
    case 'bloodline': {
      const below = walking('down', { includeSelf: true })
      // A row on a cycle is a descendant, also where it is too near to be listed.
      const taken = walking('down', { includeSelf: true, minDepth: 0 })
      const above = walking('up', { includeSelf: true }).filter((to) => !taken.some(({ row }) => row === to.row))
      return inOrder(store, [...above, ...below], settings, true)
    }
  }
}

/** Entries with `depth`, and `path`, the entries that lead to each. */
export function walk(store, origins, direction, settings, isVisible) {
  const { includeSelf, maxDepth = Infinity, minDepth = 0, follow, followEdge, followAt, paths, trashed } = settings
  const passable = (trashed ?? settings.across ?? 'WITHOUT') === 'WITHOUT' ? 'WITHOUT' : 'WITH'
  const sign = direction === 'up' ? -1 : 1
  let level = origins.map((origin) => ({
    ...origin,
    depth: 0,
    path: includeSelf && isVisible(origin, passable) ? [origin] : [],
  }))
  const found = includeSelf ? [...level] : []
  for (let distance = 1; distance <= maxDepth && level.length > 0; distance++) {
    const isFollowed = followAt !== (distance === 1 ? 'LATER_STEPS' : 'FIRST_STEP')
    const previous = level.toSorted(store.comparator())
    level = []
    for (const from of previous) {
      for (const to of neighbours(store, from, direction)) {
        if (!isVisible(to, passable)) continue
        if (isFollowed && !(store.matches(to, follow) && store.matches(to.edge?.pivot, followEdge))) continue
        if ((paths === 'ALL' ? from.path : found).some(({ row }) => row === to.row)) continue
        const entry = { ...to, depth: sign * distance, path: [...from.path, to] }
        level.push(entry)
        found.push(entry)
      }
    }
  }
  return found.filter((to) => Math.abs(to.depth) >= minDepth && isVisible(to, trashed))
}

export function inOrder(store, entries, { order, orderBy }, isTopDown = false) {
  const byRow = store.comparator(orderBy)
  const byPath = (a, b) => compareLists(...[a, b].map(({ path }) => path.map(({ row }) => row.id)))
  const byDepth = (a, b) => (isTopDown ? a.depth - b.depth : Math.abs(a.depth) - Math.abs(b.depth))
  const preOrder = (a, b) => {
    if (isTopDown && (a.depth < 0 || b.depth < 0)) return a.depth - b.depth
    const fork = a.path.findIndex((step, i) => step.row !== b.path[i]?.row)
    return fork < 0 || !b.path[fork] ? a.path.length - b.path.length : byRow(a.path[fork], b.path[fork])
  }
  if (order === 'DEPTH_FIRST') return entries.sort(preOrder)
  const isByDepth = order === 'BREADTH_FIRST' || !orderBy?.length
  return entries.sort((a, b) => (isByDepth && byDepth(a, b)) || byRow(a, b) || byPath(a, b))
}
