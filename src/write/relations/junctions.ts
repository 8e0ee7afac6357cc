// Links that are rows of a junction: many-to-many, polymorphic, symmetric, and a graph's edges.

import type { Column } from '../../catalog.js'
import type { WriteKind } from '../../config/types.js'
import { badInput } from '../../errors.js'
import type { Route, Stop } from '../../model/model.js'
import { isUnique, targetOf } from '../../model/relations/routes.js'
import { linkColumns } from '../../model/writable.js'
import { client } from '../../plan/context.js'
import { rootPath, sourceOf } from '../../plan/rows/join-path.js'
import { among } from '../../plan/rows/operators.js'
import { columnTerm } from '../../plan/terms.js'
import { isRecord } from '../../util/is-record.js'
import { canonicalValue } from '../../values/encode.js'
import { type Changes, storedEnum } from '../changes.js'
import { type Found, valuesOf } from '../find.js'
import { type Nested, setFields } from '../rows.js'
import { applyCreate, applyDelete, applyRestore, applyUpdate, changesIn } from '../rules/apply.js'
import { requireWritable } from '../rules/fields.js'
import { operationOn, requirePermitted } from '../rules/operation.js'
import type { Rows } from '../store.js'
import { point, sides } from './foreign-keys.js'
import { type Link, writeLinks } from './links.js'

export async function writeJunction(nested: Nested): Promise<void> {
  const { store, owner, key, relation, at } = nested
  const [route] = relation.routes as [Route]
  const junction = route.steps[0]!.to
  const { entity, mirror } = junction
  const [ownValues, near] = sides(route, 0)
  const [far, targetValues] = sides(route, 1)
  const columns = linkColumns(route)
  if (columns.includes(undefined)) throw badInput(`${at} cannot be written: its junction keeps a key inside JSON.`)
  const by = entity.key.length > 0 ? entity.key : (columns as Column[])
  const own = await valuesOf(store, owner, key, ownValues)

  /** The junction's rows between the owner and some targets. */
  const between = async (targets: readonly Found[], as: Partial<Stop>): Promise<Rows> => {
    const { engine } = store.tx.state.runtime
    const tuples = targets
      .flatMap(({ values }) => [[...own, ...values], ...(mirror ? [[...values, ...own]] : [])])
      .map((encodedRow) =>
        encodedRow.map((encoded, i) =>
          encoded === null ? undefined : canonicalValue(encoded, [...near, ...far][i]!.type, engine),
        ),
      )
      .filter((encodedRow): encodedRow is string[] => !encodedRow.includes(undefined))
    const keys = await store.tx.rows((p) => ({
      path: rootPath(
        sourceOf(p, { ...junction, mirror: undefined, ...as }, client(at)),
        among(p, [...near, ...far], tuples),
      ),
      terms: by.map(columnTerm),
    }))
    return { entity, by, keys: keys as string[][] }
  }
  // Where a pair can have only one row, that row is the link even if it is trashed or `wherePivot` does not show it.
  const isSingle = isUnique(entity.table, columns, entity.key)
  const existing: Partial<Stop> = isSingle ? { trashed: 'WITH', where: [] } : {}

  // A junction that is a type with the object form of `mutations` has rules of its own.
  const ruled = [entity, ...store.tx.state.runtime.model.allEntities].find(
    (one) => one.table === entity.table && one.rules,
  )
  const operationFor = (kind: WriteKind, place: string) => operationOn(store.tx, ruled ?? entity, kind, place, !ruled)

  /** A link that exists is restored if it is trashed, and gets the pivot's values. */
  const relink = async (link: Link, rows: Rows, changes: Changes) => {
    if (ruled) await store.lock(rows)
    const trashed = isSingle && entity.softDelete ? await between([link], { ...existing, trashed: 'ONLY' }) : undefined
    if (trashed?.keys.length) await applyRestore(store, operationFor('delete', link.at), trashed, link.at)
    if (changes.columns.length === 0) return
    const operation = operationFor('update', link.at)
    await requirePermitted(store.tx, operation, rows, link.at)
    await requireWritable(store.tx, operation, changes, link.at)
    await applyUpdate(store, { operation, input: link.pivot, changes, at: link.at }, rows)
  }

  await writeLinks(nested, {
    values: targetValues,
    // Both ends may attach a link at once, and a symmetric one each in its own direction, which no unique key would stop.
    locks: mirror !== undefined || (!isSingle && targetOf(relation).mutations.has('update')),
    async detach(targets, place) {
      const operation = operationFor('delete', place)
      const rows = await between(targets, {})
      if (ruled) await store.lock(rows)
      await applyDelete(store, operation, rows, place)
    },
    async attach(links) {
      for (const link of links) {
        const changes = changesIn(store)
        setFields(store, entity, link.pivot, `${link.at}.pivot`, changes)
        const rows = await between([link], existing)
        if (rows.keys.length > 0) {
          await relink(link, rows, changes)
          continue
        }
        const operation = operationFor('create', link.at)
        point(changes, near, ownValues, own, junction, link.at)
        point(changes, far, targetValues, link.values, { constants: [] }, link.at)
        fillFromFilter(junction, changes, link.at)
        await requireWritable(store.tx, operation, changes, link.at, { unnamed: true })
        await applyCreate(store, { operation, input: link.pivot, changes, at: link.at }, { entity, by })
      }
    },
  })
}

/** A new link gets the values that the relation's `wherePivot` requires by `eq`, so that the relation shows it. */
function fillFromFilter({ entity, where }: Stop, changes: Changes, at: string): void {
  for (const [name, condition] of where.flatMap((filter) => Object.entries(filter))) {
    const field = isRecord(condition) && 'eq' in condition ? entity.findField(name) : undefined
    if (field?.stored?.kind !== 'column' || changes.encodedOf(field.stored.column) !== undefined) continue
    const { eq } = condition as { eq: unknown }
    changes.field(field, storedEnum(field, eq), at)
  }
}
