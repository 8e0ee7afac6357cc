// Fills a path column or a closure table from the parent keys, and finds where they disagree.
import { GraphQLError } from 'graphql'
import { messageOf, quoted, SetupError } from '../../errors.js'
import { clientError } from '../../execute/client-errors.js'
import { RequestState, type Runtime } from '../../execute/request-state.js'
import { Failure } from '../../failure.js'
import type { Entity, Hierarchy } from '../../model/model.js'
import { keyJoin } from '../../model/relations/routes.js'
import { columnValue } from '../../model/values.js'
import type { EncodedRow } from '../../plan/block.js'
import type { Filter, Term } from '../../plan/plan.js'
import { DEPTH } from '../../plan/pseudo-columns.js'
import { allRows, pathThrough, rootPath } from '../../plan/rows/join-path.js'
import { ascending, columnTerm, isNull, not, TRUE } from '../../plan/terms.js'
import { chunks } from '../../sql/fragments.js'
import { deleteSql } from '../../sql/writes.js'
import { transact } from '../transact.js'
import { Transaction } from '../transaction.js'
import { fillPairs, pairsTo } from './maintenance.js'
import { pathTerms, stalePaths, storePaths } from './paths.js'
import { lineages, nodes } from './reads.js'

/** Rows in one statement. */
const BATCH = 5_000

/** Runs in one transaction, so readers see the old data until all of the new is there. */
export function rebuild(
  runtime: Runtime,
  entity: Entity,
  onProgress: (done: number, total: number) => void,
): Promise<{ rows: number }> {
  const hierarchy = storedHierarchy(entity)
  const work = async (tx: Transaction) => {
    tx.own(hierarchy)
    const rows = await readAllRows(tx, hierarchy)
    const steps = rows.length * (hierarchy.path && hierarchy.closure ? 2 : 1)
    let done = 0
    const report = (count: number) => onProgress(Math.round((count / steps) * rows.length) || 0, rows.length)
    if (hierarchy.path) {
      const stale = stalePaths(hierarchy, rows)
      for (const [, path] of stale) {
        if (typeof path !== 'string')
          throw new SetupError(
            `The ${entity.name} ${quoted(path.key)} can have no path: ${path.why}. Nothing was changed.`,
          )
      }
      await storePaths(tx, hierarchy, stale as [string, string][], BATCH, (count) =>
        report(rows.length - stale.length + count),
      )
      done = rows.length
    }
    if (hierarchy.closure) {
      await tx.execute((c) => deleteSql(c, hierarchy.closure!.entity, TRUE))
      for (const keys of batchesOf(rows)) {
        await fillPairs(tx, hierarchy, keys)
        done += keys.length
        report(done)
      }
    }
    return { rows: rows.length }
  }
  return explained(runtime, entity, transact(asLogin(runtime), work))
}

/** The number of rows whose path or closure rows are not what `rebuild` would store. It writes nothing and locks nothing. */
export function findDrift(runtime: Runtime, entity: Entity): Promise<number> {
  const hierarchy = storedHierarchy(entity)
  const work = async (tx: Transaction) => {
    const rows = await readAllRows(tx, hierarchy)
    const drifted = new Set(hierarchy.path ? stalePaths(hierarchy, rows).map(([key]) => key) : [])
    if (!hierarchy.closure) return drifted.size
    for (const keys of batchesOf(rows)) for (const key of await wrongPairs(tx, hierarchy, keys)) drifted.add(key)
    const { entity: pairs, descendant } = hierarchy.closure
    const join = keyJoin([columnValue(descendant)], [columnValue(hierarchy.key)])
    const isOrphan = not({ kind: 'exists', path: pathThrough({ join, source: allRows(entity) }) })
    for (const [key] of await tx.rows(() => ({
      path: rootPath(allRows(pairs), isOrphan),
      terms: [columnTerm(descendant)],
    })))
      drifted.add(key!)
    return drifted.size
  }
  return explained(
    runtime,
    entity,
    runtime.database.session((session) => work(new Transaction(asLogin(runtime), session, new Set()))),
  )
}

function storedHierarchy({ name, hierarchy }: Entity): Hierarchy {
  if (hierarchy?.path || hierarchy?.closure) return hierarchy
  throw new SetupError(`${name} has nothing to rebuild: it needs @tree or @graph with a path or a closure.`)
}

function batchesOf(rows: readonly EncodedRow[]): string[][] {
  return chunks(
    rows.map(([key]) => key!),
    BATCH,
  )
}

/** Each row's key, and for a path what `pathTerms` has after it. */
async function readAllRows(tx: Transaction, hierarchy: Hierarchy): Promise<EncodedRow[]> {
  const term = columnTerm(hierarchy.key)
  const terms = hierarchy.path ? pathTerms(hierarchy) : [term]
  const rows: EncodedRow[] = []
  for (let count = BATCH; count === BATCH; ) {
    const last = rows.at(-1)?.[0]
    const batch = await tx.rows((p) => {
      const after: Filter =
        last === undefined ? not(isNull(term)) : { kind: 'compare', term, op: '>', operand: p.param(last) }
      return { path: rootPath(allRows(hierarchy.entity), after), terms, order: [ascending(term)], limit: BATCH }
    })
    rows.push(...batch)
    count = batch.length
  }
  return rows
}

async function wrongPairs(tx: Transaction, hierarchy: Hierarchy, keys: readonly string[]): Promise<string[]> {
  const { entity, ancestor, descendant, depth } = hierarchy.closure!
  const start: Term = { kind: 'value', value: columnValue(hierarchy.key), stop: 0 }
  const expected = await tx.rows((p) => ({
    path: lineages(hierarchy, nodes(p, hierarchy, keys)),
    terms: [start, columnTerm(hierarchy.key), columnTerm(DEPTH)],
  }))
  const stored = await tx.rows((p) => ({
    path: rootPath(allRows(entity), pairsTo(p, hierarchy, keys)),
    terms: [descendant, ancestor, depth].map(columnTerm),
  }))
  const missing = new Map(expected.map(([to, from, up]) => [JSON.stringify([to, from, 0 - Number(up)]), to!]))
  const extra = stored.filter(([to, from, distance]) => !missing.delete(JSON.stringify([to, from, Number(distance)])))
  return [...extra.map(([to]) => to!), ...missing.values()]
}

async function explained<T>({ limits }: Runtime, { name }: Entity, work: Promise<T>): Promise<T> {
  try {
    return await work
  } catch (error) {
    if (!(error instanceof Failure || error instanceof GraphQLError)) throw error
    const isOwn = !(error instanceof Failure) || error.reason === 'raised' || error.reason === 'timeout'
    throw new SetupError(`${name}: ${messageOf(isOwn ? clientError(error, limits) : error)} Nothing was changed.`)
  }
}

/** Stored paths must be true for all rows, so the config's `session` does not apply. */
function asLogin(runtime: Runtime): RequestState {
  return new RequestState({ ...runtime, session: undefined }, {})
}
