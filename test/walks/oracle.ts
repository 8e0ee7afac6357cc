// Walks in memory, written from the documented meaning and in the plainest way.
// A visit is `{ row, depth, trail, edge, isCycle }`; its trail is the rows of its path.

export class Oracle {
  constructor(variant, { rows, edges, guarded }) {
    this.variant = variant
    this.edges = edges
    this.rows = rows.filter((row) => !(guarded && row.hidden)).sort((a, b) => this.byKey(a, b))
  }

  byKey(a, b) {
    if (!this.variant.kind.endsWith('int')) return Buffer.compare(Buffer.from(a.id), Buffer.from(b.id))
    return Math.sign(Number(BigInt(a.id) - BigInt(b.id)))
  }

  listed(row, trashed = 'WITHOUT') {
    return trashed === 'WITH' || row.trashed === (trashed === 'ONLY')
  }

  parentKey(row) {
    return this.edges.find((edge) => edge.child === row.id)?.parent ?? null
  }

  /** The `{ row, edge }` one step away, trashed or not. */
  neighbours(from, sign) {
    const [near, far] = sign > 0 ? ['parent', 'child'] : ['child', 'parent']
    return this.rows.flatMap((row) =>
      this.edges.filter((edge) => edge[near] === from.id && edge[far] === row.id).map((edge) => ({ row, edge })),
    )
  }

  steps(visit, sign, { maxDepth = Infinity, trashed = 'WITHOUT', follow = {}, followEdge, followAt }) {
    const distance = Math.abs(visit.depth) + 1
    if (distance > maxDepth) return []
    const isFree = followAt === (distance === 1 ? 'LATER_STEPS' : 'FIRST_STEP')
    return this.neighbours(visit.row, sign)
      .filter(({ row }) => trashed !== 'WITHOUT' || !row.trashed)
      .filter(
        ({ row, edge }) =>
          isFree || (this.matches(row, follow) && (!followEdge || holds(edge.weight, followEdge.weight))),
      )
      .map(({ row, edge }) => {
        const isCycle = visit.trail.includes(row)
        return { row, edge, isCycle, depth: sign * distance, trail: [...visit.trail, row] }
      })
  }

  reach(origins, sign, args) {
    const isOnPath = (row) => args.includeSelf && (args.trashed || !row.trashed)
    let level = origins.map((row) => ({ row, depth: 0, trail: isOnPath(row) ? [row] : [], isCycle: false }))
    const visits = args.includeSelf ? [...level] : []
    while (level.length > 0) {
      const from = level.filter((visit) => !visit.isCycle).sort((a, b) => this.byKey(a.row, b.row))
      level = []
      for (const next of from.flatMap((visit) => this.steps(visit, sign, args))) {
        const isNew = args.paths === 'ALL' || !visits.some((visit) => visit.row === next.row)
        if (next.isCycle ? !args.includeCycleStart : !isNew) continue
        visits.push(next)
        level.push(next)
      }
    }
    return visits
  }

  visitsOf(origin, relation, args) {
    const flat = (rows) => rows.map((row) => ({ row, depth: 0, trail: [row] }))
    switch (relation) {
      case 'rows':
        return flat(this.rows)
      case 'descendants':
      case 'ancestors':
        return this.reach([origin], relation === 'ancestors' ? -1 : 1, args)
      case 'children':
      case 'parent':
      case 'parents': {
        const near = this.neighbours(origin, relation === 'children' ? 1 : -1).map(({ row }) => row)
        return flat([...new Set([...near, ...(args.includeSelf ? [origin] : [])])])
      }
      case 'siblings': {
        const all = this.rows.filter((row) => this.parentKey(row) === this.parentKey(origin))
        return flat(all.filter((row) => args.includeSelf || row !== origin))
      }
      case 'rootAncestor':
        return this.reach([origin], -1, args).filter(({ row }) => this.parentKey(row) === null)
      case 'bloodline': {
        const down = this.reach([origin], 1, { ...args, includeSelf: true })
        const up = this.reach([origin], -1, { ...args, includeSelf: true })
        return [...up.filter(({ row }) => !down.some((visit) => visit.row === row)), ...down]
      }
      case 'whole': {
        const passable = this.rows.filter((row) => (args.trashed ?? 'WITHOUT') !== 'WITHOUT' || !row.trashed)
        const origins = passable.filter((row) => this.matches(row, args.from ?? { isRoot: true }))
        return this.reach(origins, 1, { ...args, includeSelf: true })
      }
    }
  }

  /** The visits of a relation, filtered and in order. */
  related(origin, relation, args = {}) {
    return this.visitsOf(origin, relation, args)
      .filter(({ row }) => this.listed(row, args.trashed) && this.matches(row, args.where ?? {}))
      .filter(({ depth }) => Math.abs(depth) >= (args.minDepth ?? 0))
      .sort(this.orderOf(relation, args))
  }

  orderOf(relation, { order, orderBy }) {
    const byRow = (a, b) => this.byOrder(a, b, orderBy ?? []) || this.byKey(a, b)
    const byTrail = (a, b, compare) =>
      a.trail.map((row, i) => b.trail[i] && compare(row, b.trail[i])).find(Boolean) ?? a.trail.length - b.trail.length
    const byPath = (a, b) => byTrail(a, b, (x, y) => this.byKey(x, y))
    const level = (visit) => (relation === 'bloodline' ? visit.depth : Math.abs(visit.depth))
    if (order === 'DEPTH_FIRST')
      return (a, b) => (level(a) < 0 || level(b) < 0 ? level(a) - level(b) : byTrail(a, b, byRow))
    if (orderBy && !order) return (a, b) => byRow(a.row, b.row) || byPath(a, b)
    return (a, b) => level(a) - level(b) || byRow(a.row, b.row) || byPath(a, b)
  }

  byOrder(a, b, orderBy) {
    for (const key of orderBy) {
      const [[x, direction], [y]] = [this.sortValue(a, key), this.sortValue(b, key)]
      if (x === y) continue
      if (x === null || y === null) return (x === null) === direction.endsWith('FIRST') ? -1 : 1
      return x < y === direction.startsWith('ASC') ? -1 : 1
    }
    return 0
  }

  sortValue(row, key) {
    const [[name, inner]] = Object.entries(key)
    if (typeof inner === 'string') return [row[name], inner]
    const rows = this.related(row, name).map((visit) => visit.row)
    if (inner.count) return [rows.length, inner.count]
    if (inner.max) return [aggregate(rows).max.depth, inner.max.depth]
    return [rows[0]?.name ?? null, inner.name]
  }

  matches(row, where) {
    return Object.entries(where).every(([name, test]) => {
      if (name === 'not') return !this.matches(row, test)
      if (name === 'or') return test.some((branch) => this.matches(row, branch))
      if (name === 'id' || name === 'name' || name === 'depth') return holds(row[name], test)
      if (name === 'isLeaf') return (this.related(row, 'children').length === 0) === test
      if (name === 'isRoot')
        return (
          (this.variant.isGraph ? this.related(row, 'parents').length === 0 : this.parentKey(row) === null) === test
        )
      const rows = this.related(row, name).map((visit) => visit.row)
      const count = (filter = {}) => rows.filter((other) => this.matches(other, filter)).length
      if (name === 'parent' || name === 'rootAncestor') return count(test) > 0
      if (test.count) return holds(count(test.some), test.count)
      if (test.every) return count(test.every) === rows.length
      return test.some ? count(test.some) > 0 : count(test.none) === 0
    })
  }

  /** A row is not nested below itself. */
  subtree(visit, args) {
    const { id, name } = visit.row
    if (visit.depth === args.maxDepth) return { id, name }
    const next = this.steps(visit, 1, args).filter((step) => !step.isCycle)
    next.sort((a, b) => this.byOrder(a.row, b.row, args.orderBy ?? []))
    return { id, name, children: next.map((step) => this.subtree(step, args)) }
  }
}

function holds(value, test) {
  const [[operator, operand]] = Object.entries(test)
  if (operator === 'gt') return value !== null && value > operand
  return (value === operand) === (operator === 'eq')
}

export function aggregate(rows) {
  const values = rows.map((row) => row.depth).filter((value) => value !== null)
  const over = (result) => ({ depth: values.length > 0 ? result : null })
  return { count: rows.length, sum: over(String(values.reduce((a, b) => a + b, 0))), max: over(Math.max(...values)) }
}
