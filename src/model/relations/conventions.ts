// What foreign keys, and failing those Laravel's naming conventions, say about the relation between two tables.
import { type Catalog, type Column, type ForeignKey, type Table, tableLabel } from '../../catalog.js'
import { groupBy } from '../../util/group-by.js'
import { memoizeByObject } from '../../util/memoize.js'
import type { Entity } from '../model.js'
import { loose, looseSingular, snakeCase } from '../names.js'
import { Mistake } from '../problems.js'
import { findColumn } from '../values.js'

/** Columns that point at an entity's rows, and the columns they point at. */
export interface ColumnReference {
  readonly columns: readonly Column[]
  readonly references: readonly Column[]
}

export type Explanation =
  | { readonly kind: 'owner' | 'owned'; readonly key: ColumnReference }
  | { readonly kind: 'junction'; readonly table: Table; readonly near: ColumnReference; readonly far: ColumnReference }

export interface Question {
  readonly catalog: Catalog
  readonly from: Entity
  readonly to: Entity
  readonly name: string
  readonly kinds: readonly Explanation['kind'][]
  /** The junction, where the config names it. */
  readonly table?: Table
}

/** The one way in which `from` is related to `to`; undefined when there is none. */
export function inferRelation(question: Question): Explanation | undefined {
  const { from, to, name, kinds } = question
  // A column named after the field comes first even without a constraint: `editor_id` beside a key on `author_id`.
  const named = kinds.includes('owner') ? conventional(from.table, name, to) : undefined
  if (named && isPolymorphic(named, question)) {
    const [{ name: column }] = named.columns as [Column]
    throw new Mistake(`would follow ${column} and ignore the type beside it. Declare morphTo(), or a foreignKey.`)
  }
  if (named && !(from.table === to.table && named.columns[0] === from.key[0])) return { kind: 'owner', key: named }

  const declared = byForeignKeys(question)
  const candidates = declared.length > 0 ? declared : byConventions(question)
  if (candidates.length <= 1) return candidates[0]
  const pointed = candidates.filter((candidate) => isPointedAt(candidate, question))
  if (pointed.length === 1) return pointed[0]
  // Both directions of a junction share its name.
  const byColumn = pointed.filter((one) => one.kind === 'junction' && stems(one.far).includes(looseSingular(name)))
  if (byColumn.length === 1 && pointed.every((one) => one.kind === 'junction')) return byColumn[0]
  throw new Mistake(`could follow ${candidates.map((c) => describe(c, question)).join(' or ')}. Declare which.`)
}

/** For each table, those with a foreign key to it. */
const referrersOf = memoizeByObject((tables: readonly Table[]) => {
  const referrers = new Map(tables.map((table) => [table, new Set<Table>()]))
  for (const table of tables) for (const { target } of table.foreignKeys) referrers.get(target)?.add(table)
  return referrers
})

/** `posts_tags` is under `posttag`. */
const tablesBySingulars = memoizeByObject((tables: readonly Table[]) =>
  groupBy(tables, ({ name }) => name.split('_').map(looseSingular).join('')),
)

function byForeignKeys({ catalog, from, to, kinds, table }: Question): Explanation[] {
  const owners = kinds.includes('owner') ? keysTo(from.table, to.table) : []
  const owned = kinds.includes('owned') ? keysTo(to.table, from.table).filter((key) => !owners.includes(key)) : []
  const direct = [
    ...owners.map((key): Explanation => ({ kind: 'owner', key })),
    ...owned.map((key): Explanation => ({ kind: 'owned', key })),
  ]
  if (!kinds.includes('junction')) return direct
  const junctions = (tables: readonly Table[], keyOf: (table: Table) => (readonly Column[])[] | undefined) =>
    tables.flatMap((junction) =>
      keysTo(junction, from.table).flatMap((near) =>
        keysTo(junction, to.table)
          .filter((far) => far !== near && (keyOf(junction)?.some((key) => isMadeOf(key, near, far)) ?? true))
          .map((far): Explanation => ({ kind: 'junction', table: junction, near, far })),
      ),
    )
  if (table) return junctions([table], () => undefined)
  const referrers = [...(referrersOf(catalog.tables).get(from.table) ?? [])]
  const found = [...direct, ...junctions(referrers, (junction) => [junction.primaryKey])]
  return found.length > 0 ? found : junctions(referrers, (junction) => [...junction.uniqueKeys])
}

export function isMadeOf(key: readonly Column[], near: ColumnReference, far: ColumnReference): boolean {
  const columns = new Set([...near.columns, ...far.columns])
  return key.length === columns.size && key.every((column) => columns.has(column))
}

function byConventions({ catalog, from, to, name, kinds, table }: Question): Explanation[] {
  const found: Explanation[] = []
  const owner = kinds.includes('owner') && from.table !== to.table && pointerTo(from.table, to)
  if (owner) found.push({ kind: 'owner', key: owner })
  const owned = kinds.includes('owned') && from.table !== to.table && pointerTo(to.table, from)
  if (owned) found.push({ kind: 'owned', key: owned })
  if (!kinds.includes('junction')) return found
  const [a, b] = [looseSingular(from.name), looseSingular(to.name)]
  const named = [...new Set([a + b, b + a])].flatMap((both) => tablesBySingulars(catalog.tables).get(both) ?? [])
  for (const junction of table ? [table] : named) {
    const near = pointerTo(junction, from)
    const far = conventional(junction, looseSingular(name), to) ?? pointerTo(junction, to)
    if (near && far && near.columns[0] !== far.columns[0]) found.push({ kind: 'junction', table: junction, near, far })
  }
  return found
}

function keysTo(table: Table, target: Table): ForeignKey[] {
  return table.foreignKeys.filter((key) => key.target === target)
}

/** The columns of `table` that point at `entity`, other than `except`: its only foreign key there, or `type_id`. */
export function pointerTo(
  table: Table,
  entity: Entity,
  except: readonly (Column | undefined)[] = [],
): ColumnReference | undefined {
  const isFree = (key?: ColumnReference) => key !== undefined && !key.columns.every((column) => except.includes(column))
  const keys = keysTo(table, entity.table).filter(isFree)
  if (keys.length === 1) return keys[0]
  return [entity.name, looseSingular(entity.table.name)].map((name) => conventional(table, name, entity)).find(isFree)
}

/** The column `stem_id`, unless a foreign key says that it points elsewhere. */
function conventional(table: Table, stem: string, entity: Entity): ColumnReference | undefined {
  const column = findColumn(table, `${snakeCase(stem)}_id`)
  if (!column) return undefined
  const keys = table.foreignKeys.filter((key) => key.columns.includes(column))
  const declared = keys.find((key) => key.target === entity.table)
  if (declared) return declared
  // A view cannot be the target of a foreign key, but may stand for the table that is.
  const isFree = keys.length === 0 || entity.table.view
  return isFree && entity.key.length === 1 ? { columns: [column], references: entity.key } : undefined
}

/** `subject_id` beside `subject_type`, with nothing to say that it always points at this type. */
function isPolymorphic(key: ColumnReference, { from, to, name }: Question): boolean {
  return (
    !from.table.foreignKeys.some((declared) => declared === key) &&
    !loose(name).includes(looseSingular(to.name)) &&
    morphNames(from.table).some((morph) => loose(morph) === loose(name))
  )
}

function stems(key: ColumnReference): string[] {
  return key.columns.map((column) => loose(column.name.replace(/[_ ]?(id|Id|ID)$/, '')))
}

function isPointedAt(candidate: Explanation, { from, to, name }: Question): boolean {
  const field = looseSingular(name)
  if (candidate.kind === 'junction') {
    return stems(candidate.far).includes(field) || looseSingular(candidate.table.name) === field
  }
  if (candidate.kind === 'owner') return stems(candidate.key).includes(loose(name))
  // `posts` points to `user_id`, and `authoredPosts` to `author_id`.
  if (field === looseSingular(to.name)) return stems(candidate.key).includes(looseSingular(from.name))
  return stems(candidate.key).some((stem) => stem !== '' && loose(name).startsWith(stem))
}

function describe(candidate: Explanation, { from, to }: Question): string {
  const columns = (table: Table, key: ColumnReference) =>
    `${tableLabel(table)}(${key.columns.map((c) => c.name).join(', ')})`
  if (candidate.kind === 'junction') return `the junction ${columns(candidate.table, candidate.far)}`
  return columns(candidate.kind === 'owner' ? from.table : to.table, candidate.key)
}

/** The `NAME` of each pair of columns `NAME_type` and `NAME_id`. */
export function morphNames(table: Table): string[] {
  return table.columns.flatMap((column) => {
    const name = /^(.+?)[_ ]?type$/i.exec(column.name)?.[1]
    return name && table.columns.some((other) => loose(other.name) === `${loose(name)}id`) ? [name] : []
  })
}
