// Links that are rows of a junction: many-to-many, polymorphic, symmetric, and a graph's edges.

import type { Column } from '../../catalog.js'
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
import type { Changes } from '../changes.js'
import { type Found, valuesOf } from '../find.js'
import { changesIn, deleteRows, type Nested, restoreRows, setFields } from '../rows.js'
import type { Rows } from '../store.js'
import { point, sides } from './foreign-keys.js'
import { writeLinks } from './links.js'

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

  await writeLinks(nested, {
    values: targetValues,
    // Both ends may attach a link at once, and a symmetric one each in its own direction, which no unique key would stop.
    locks: mirror !== undefined || (!isSingle && targetOf(relation).mutations.has('update')),
    detach: async (targets, place) => void (await deleteRows(store, await between(targets, {}), place)),
    async attach(links) {
      for (const link of links) {
        const changes = changesIn(store)
        await setFields(store, entity, link.pivot, `${link.at}.pivot`, changes)
        const rows = await between([link], existing)
        if (rows.keys.length > 0) {
          await restoreRows(store, rows, link.at, changes)
          continue
        }
        point(changes, near, ownValues, own, junction, link.at)
        point(changes, far, targetValues, link.values, { constants: [] }, link.at)
        fillFromFilter(junction, changes, link.at)
        await store.insert(entity, changes, link.at, by)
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
    changes.field(field, field.enumValues?.[String(eq)] ?? eq, at)
  }
}
