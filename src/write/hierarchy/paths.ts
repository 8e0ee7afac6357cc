import type { Hierarchy } from '../../model/model.js'
import { keyJoin } from '../../model/relations/routes.js'
import { columnValue } from '../../model/values.js'
import type { EncodedRow } from '../../plan/block.js'
import type { Term } from '../../plan/plan.js'
import { allRows, pathThrough } from '../../plan/rows/join-path.js'
import { columnTerm } from '../../plan/terms.js'
import { updateSql } from '../../sql/writes.js'
import { misfit } from '../../values/fit.js'
import type { Transaction } from '../transaction.js'

/** The most text in one statement, well within MariaDB's usual max_allowed_packet. */
const CHARACTERS_PER_UPDATE = 4 * 2 ** 20

/** A row's key, its parent's key as the parent itself spells it (null where there is no such row), and its stored path. */
export function pathTerms({ entity, key, parentKey, path }: Hierarchy): Term[] {
  const join = keyJoin([columnValue(parentKey)], [columnValue(key)])
  const parent: Term = {
    kind: 'related',
    path: pathThrough({ join, source: allRows(entity) }),
    term: columnTerm(key),
  }
  return [columnTerm(key), parent, columnTerm(path!.column)]
}

export interface Pathless {
  readonly key: string
  readonly why: string
  readonly cycle: boolean
}

/** The true path of each row, or why it can have none. `rows` are those of `pathTerms`, with all of their ancestors. */
function truePaths(hierarchy: Hierarchy, rows: readonly EncodedRow[]): Map<string, string | Pathless> {
  const { column, separator } = hierarchy.path!
  const isLtree = column.type.kind === 'other'
  const parents = new Map(rows.map(([key, parent]) => [key!, parent]))
  const paths = new Map<string, string | Pathless>()
  const pathless = (key: string, why: string, cycle = false): Pathless => ({ key, why, cycle })

  const extend = (above: string | undefined, key: string): string | Pathless => {
    const label = isLtree ? key.replaceAll('-', '_') : key
    if (key === '' || [...separator].some((character) => key.includes(character)))
      return pathless(key, `its key is empty or holds the separator "${separator}"`)
    if (isLtree && !/^[\p{L}\d_]+$/u.test(label)) return pathless(key, 'its key holds a character that an ltree cannot')
    const path = above === undefined ? label : above + separator + label
    const reason = misfit(path, column.type)
    return reason ? pathless(key, `it ${reason}`) : path
  }

  for (const start of parents.keys()) {
    const chain = new Set<string>()
    let at: string | null | undefined = start
    for (; typeof at === 'string' && !paths.has(at) && !chain.has(at); at = parents.get(at)) chain.add(at)
    let above = typeof at === 'string' ? (paths.get(at) ?? pathless(at, 'it is on a cycle', true)) : undefined
    for (const key of [...chain].reverse()) {
      above = typeof above === 'object' ? above : extend(above, key)
      paths.set(key, above)
    }
  }
  return paths
}

/** The rows whose stored path is not the true one, each with its true path. */
export function stalePaths(
  hierarchy: Hierarchy,
  rows: readonly EncodedRow[],
): [key: string, path: string | Pathless][] {
  const paths = truePaths(hierarchy, rows)
  const stored = new Map(rows.map(([key, , path]) => [key!, path]))
  return [...paths].filter(([key, path]) => stored.get(key) !== path)
}

export async function storePaths(
  tx: Transaction,
  hierarchy: Hierarchy,
  paths: readonly (readonly [string, string])[],
  maxRows = paths.length,
  onStored?: (count: number) => void,
): Promise<void> {
  const { entity, key, path } = hierarchy
  for (let start = 0; start < paths.length; ) {
    let end = start
    for (let size = 0; end < paths.length && end - start < maxRows && size < CHARACTERS_PER_UPDATE; end++)
      size += paths[end]![0].length + paths[end]![1].length + 8
    const some = paths.slice(start, end)
    await tx.execute((c, p) => updateSql(c, entity, [key], p.values.push(some) - 1, new Map(), [path!.column]))
    start = end
    onStored?.(end)
  }
}
