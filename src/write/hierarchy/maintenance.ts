// Keeps trees and acyclic graphs free of cycles, and path columns and closure tables true. It goes by tables, so it
// does not matter through which type, field or relation a parent key or an edge is written.

import type { Column } from '../../catalog.js'
import { badInput, codedError } from '../../errors.js'
import type { Entity, Hierarchy } from '../../model/model.js'
import { columnValue } from '../../model/values.js'
import type { PlanContext } from '../../plan/context.js'
import type { Filter } from '../../plan/plan.js'
import { allRows, rootPath } from '../../plan/rows/join-path.js'
import { among } from '../../plan/rows/operators.js'
import { columnTerm } from '../../plan/terms.js'
import { cycleCheckSql, deleteSql, fillClosureSql } from '../../sql/writes.js'
import type { Rows } from '../store.js'
import type { Transaction } from '../transaction.js'
import { dependents } from './dependents.js'
import { pathTerms, stalePaths, storePaths } from './paths.js'
import { ancestries, lineages, nodes, reachable } from './reads.js'

interface Touched {
  /** Nodes whose ancestors may have changed. */
  readonly moved: Set<string>
  /** The moved nodes that got a new parent, and so may be on a new cycle. */
  readonly linked: Set<string>
}

const isStored = ({ path, closure }: Hierarchy) => Boolean(path || closure)

/** The table whose rows link a child to its parent, and its column that names the child. */
const edgesOf = ({ entity, key, graph }: Hierarchy) => ({
  table: (graph?.edges ?? entity).table,
  child: graph?.childKey ?? key,
})

export class HierarchyMaintenance {
  readonly #hierarchies: Hierarchy[]
  readonly #touched = new Map<Hierarchy, Touched>()

  constructor(private readonly tx: Transaction) {
    const all = tx.state.runtime.model.allEntities.flatMap((entity) => entity.hierarchy ?? [])
    this.#hierarchies = all.filter((hierarchy) => hierarchy.acyclic || isStored(hierarchy))
  }

  /** Returns what to call with the new row. */
  beforeInsert({ table }: Entity, values: ReadonlySet<Column>): (row: Rows) => Promise<void> {
    const concerned = this.#hierarchies.flatMap((hierarchy) => {
      const isEdge = hierarchy.graph?.edges.table === table
      if (!isEdge && hierarchy.entity.table !== table) return []
      const links = isEdge || (hierarchy.graph ? values.has(hierarchy.key) : values.has(hierarchy.parentKey))
      // No other writer can refer to a key that has just been generated, so such a node need wait for no one.
      if (isStored(hierarchy) || isEdge || (links && values.has(hierarchy.key))) this.tx.own(hierarchy)
      else if (!links) return []
      return [{ hierarchy, links, column: isEdge ? hierarchy.graph!.childKey : hierarchy.key }]
    })
    return async (row) => {
      for (const { hierarchy, links, column } of concerned)
        this.#touch(hierarchy, await this.#values(row, column), links)
    }
  }

  /** Returns what to call once the rows are changed. */
  async beforeUpdate(rows: Rows, columns: readonly Column[]): Promise<() => Promise<void>> {
    const concerned = this.#hierarchies.filter((hierarchy) => {
      const { table, child } = edgesOf(hierarchy)
      return table === rows.entity.table && (columns.includes(hierarchy.parentKey) || columns.includes(child))
    })
    const note = async (links: boolean) => {
      for (const hierarchy of concerned)
        this.#touch(hierarchy, await this.#values(rows, edgesOf(hierarchy).child), links)
    }
    for (const hierarchy of concerned) this.tx.own(hierarchy)
    await note(false)
    return () => note(true)
  }

  async beforeDelete(rows: Rows): Promise<void> {
    const stored = this.#hierarchies.filter(isStored)
    const tables = stored.flatMap(({ entity, graph }) => [entity.table, ...(graph ? [graph.edges.table] : [])])
    for (const some of [rows, ...(await dependents(this.tx, rows, tables))]) await this.#mayGo(some)
  }

  /** Prepares for rows that may be deleted. `finish` restores the stored data that this removes for rows that stay. */
  async #mayGo(rows: Rows): Promise<void> {
    const { table } = rows.entity
    for (const hierarchy of this.#hierarchies.filter(isStored)) {
      const isNode = hierarchy.entity.table === table
      if (!isNode && hierarchy.graph?.edges.table !== table) continue
      this.tx.own(hierarchy)
      const keys = await this.#values(rows, isNode ? hierarchy.key : hierarchy.graph!.childKey)
      // The way to a node's descendants is deleted with the node, a cascade may take them along, and their closure rows
      // may refer to it.
      const below = isNode ? await this.#below(hierarchy, keys) : keys
      if (isNode && hierarchy.closure) await forgetPairs(this.tx, hierarchy, below)
      this.#touch(hierarchy, below, false)
    }
  }

  /** Takes a number of statements that does not depend on the number of rows. */
  async finish(at: string): Promise<void> {
    const { tx } = this
    for (const [hierarchy, { moved, linked }] of this.#touched) {
      if (hierarchy.acyclic && linked.size > 0) {
        const { rows } = await tx.execute((c, p) =>
          cycleCheckSql(c, hierarchy, ancestries(hierarchy, nodes(p, hierarchy, linked))),
        )
        if (rows.length > 0) throw codedError('CYCLE', `${at} would make a ${hierarchy.entity.name} its own ancestor.`)
      }
      if (hierarchy.path) await this.#refreshPaths(hierarchy, moved, at)
      if (hierarchy.closure) {
        const below = await this.#below(hierarchy, moved)
        await forgetPairs(tx, hierarchy, below)
        await fillPairs(tx, hierarchy, below)
      }
    }
    this.#touched.clear()
  }

  async #refreshPaths(hierarchy: Hierarchy, moved: Set<string>, at: string): Promise<void> {
    const { tx } = this
    const read = (direction: 'up' | 'down') =>
      tx.rows((p) => ({
        path: reachable(hierarchy, nodes(p, hierarchy, moved), direction),
        terms: pathTerms(hierarchy),
      }))
    const stale = stalePaths(hierarchy, [...(await read('up')), ...(await read('down'))])
    for (const [, path] of stale) {
      if (typeof path === 'string') continue
      // The row may be one that this request cannot see, so its key is left out.
      const message = `${at} would leave a ${hierarchy.entity.name} without a path: ${path.why}.`
      throw path.cycle ? codedError('CYCLE', message) : badInput(message)
    }
    await storePaths(tx, hierarchy, stale as [string, string][])
  }

  async #below(hierarchy: Hierarchy, keys: Iterable<string>): Promise<string[]> {
    const rows = await this.tx.rows((p) => ({
      path: reachable(hierarchy, nodes(p, hierarchy, keys), 'down'),
      terms: [columnTerm(hierarchy.key)],
    }))
    return rows.map(([key]) => key!)
  }

  async #values({ entity, by, keys }: Rows, column: Column): Promise<string[]> {
    if (by.includes(column)) return keys.map((key) => key[by.indexOf(column)]!)
    const rows = await this.tx.rows((p) => ({
      path: rootPath(allRows(entity), among(p, by.map(columnValue), keys)),
      terms: [columnTerm(column)],
    }))
    return rows.flatMap(([encoded]) => encoded ?? [])
  }

  #touch(hierarchy: Hierarchy, keys: readonly string[], links: boolean): void {
    const touched = this.#touched.get(hierarchy) ?? { moved: new Set(), linked: new Set() }
    this.#touched.set(hierarchy, touched)
    for (const key of keys) {
      touched.moved.add(key)
      if (links) touched.linked.add(key)
    }
  }
}

/** The rows of the closure table that lead to these nodes. */
export function pairsTo(p: PlanContext, { closure }: Hierarchy, keys: readonly string[]): Filter {
  return among(
    p,
    [columnValue(closure!.descendant)],
    keys.map((key) => [key]),
  )
}

async function forgetPairs(tx: Transaction, hierarchy: Hierarchy, keys: readonly string[]): Promise<void> {
  await tx.execute((c, p) => deleteSql(c, hierarchy.closure!.entity, pairsTo(p, hierarchy, keys)))
}

/** The stored format of a closure table: one row for each node and each of its ancestors or itself, at the least distance. */
export async function fillPairs(tx: Transaction, hierarchy: Hierarchy, keys: readonly string[]): Promise<void> {
  await tx.execute((c, p) => fillClosureSql(c, hierarchy, lineages(hierarchy, nodes(p, hierarchy, keys))))
}
