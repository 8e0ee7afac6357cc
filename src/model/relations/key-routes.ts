// The relations that match keys: each helper becomes one or two steps.
import { isDeepStrictEqual } from 'node:util'
import { type Column, type Table, tableLabel } from '../../catalog.js'
import type {
  BelongsToOptions,
  HasOptions,
  JunctionOptions,
  Key,
  MorphOptions,
  PivotOptions,
} from '../../config/relations.js'
import type { Entities } from '../entities.js'
import { type Entity, nextId, type Route, type Stop, type Value } from '../model.js'
import { Mistake } from '../problems.js'
import { columnOf, columnValue, parseArray, parseValue, requireColumn, requireTable } from '../values.js'
import { type ColumnReference, type Explanation, inferRelation, morphNames, pointerTo } from './conventions.js'
import { keyJoin, oneStep, stop } from './routes.js'

/** A relation that is being built. */
export interface Ends {
  readonly entities: Entities
  readonly from: Entity
  readonly to: Entity
  readonly name: string
}

/** Values that point at an entity, and the entity's values that they equal. */
interface KeyValues {
  readonly values: readonly Value[]
  readonly references: readonly Value[]
}

export function inferredRoute(ends: Ends, explanation: Explanation): Route {
  if (explanation.kind !== 'junction') return directRoute(ends, explanation.kind, keyValuesOf(explanation.key))
  const junction = stop(ends.entities.between(explanation.table))
  return junctionRoute(ends, junction, keyValuesOf(explanation.near), keyValuesOf(explanation.far))
}

/** `owner`: this row holds the foreign key. `owned`: the other rows do. */
export function foreignKeyRoute(ends: Ends, kind: 'owner' | 'owned', options: BelongsToOptions & HasOptions): Route {
  const [holder, target] = kind === 'owner' ? [ends.from, ends.to] : [ends.to, ends.from]
  const referenced = options.ownerKey ?? options.localKey
  if (options.foreignKey) return directRoute(ends, kind, given(holder.table, options.foreignKey, target, referenced))
  const found = inferRelation({ ...ends, catalog: ends.entities.catalog, kinds: [kind] })
  if (found?.kind !== kind) {
    throw new Mistake(`Nothing in ${tableLabel(holder.table)} points to ${target.name}. Give \`foreignKey\`.`)
  }
  const { values, references } = keyValuesOf(found.key)
  return directRoute(ends, kind, paired(values, referenced ? valuesOf(target.table, referenced) : references))
}

function directRoute({ from, to }: Ends, kind: 'owner' | 'owned', { values, references }: KeyValues): Route {
  return oneStep(from, kind === 'owner' ? keyJoin(values, references) : keyJoin(references, values), stop(to))
}

export function morphRoute(ends: Ends, kind: 'owner' | 'owned', options: MorphOptions): Route {
  const [holder, target] = kind === 'owner' ? [ends.from, ends.to] : [ends.to, ends.from]
  const { constants, pointer } = morphColumns(holder.table, target, options, kind === 'owner' ? ends.name : undefined)
  const { from, steps } = directRoute(ends, kind, pointer)
  if (kind === 'owner') return { from: { ...from, constants }, steps }
  return oneStep(ends.from, steps[0]!.join, stop(ends.to, { constants }))
}

function morphColumns(table: Table, target: Entity, options: MorphOptions, fallback?: string) {
  const pairs = morphNames(table)
  const name = options.name ?? fallback ?? (pairs.length === 1 ? pairs[0] : undefined)
  if (!name && !(options.typeColumn && options.idColumn)) {
    throw new Mistake(`Give \`name\`, or \`typeColumn\` and \`idColumn\`, for the table ${tableLabel(table)}.`)
  }
  const constants: Stop['constants'] = [[parseValue(table, options.typeColumn ?? `${name}_type`), target.morphName]]
  const pointer = paired([parseValue(table, options.idColumn ?? `${name}_id`)], keyColumnValues(target))
  return { constants, pointer }
}

/** `morph` says which end the junction's type and id columns point to. */
export function manyToManyRoute(ends: Ends, options: JunctionOptions & MorphOptions, morph?: 'from' | 'to'): Route {
  const { entities, from, to } = ends
  const { catalog } = entities
  const tableName = options.table ?? (morph && options.name)
  let table = tableName ? requireTable(catalog, tableName) : undefined
  let near: KeyValues | undefined
  let far: KeyValues | undefined
  if (!table || !(morph || options.foreignPivotKey || options.relatedPivotKey)) {
    const found = morph ? undefined : explainJunction(ends, table, options.symmetric)
    if (found) [table, near, far] = [found.table, keyValuesOf(found.near), keyValuesOf(found.far)]
  }
  if (!table) throw new Mistake(`No junction table joins ${from.name} and ${to.name}. Give \`table\`.`)

  const idColumn = options.idColumn ?? [morph === 'from' ? options.foreignPivotKey : options.relatedPivotKey].flat()[0]
  const morphed = morph && morphColumns(table, morph === 'from' ? from : to, { ...options, idColumn })
  if (options.foreignPivotKey) near = given(table, options.foreignPivotKey, from)
  if (options.relatedPivotKey) far = given(table, options.relatedPivotKey, to)
  if (morphed) [near, far] = morph === 'from' ? [morphed.pointer, far] : [near, morphed.pointer]
  const remaining = (entity: Entity, other: KeyValues | undefined, option: string) => {
    const found = pointerTo(table, entity, other?.values.map(columnOf))
    if (!found)
      throw new Mistake(
        `Cannot tell which column of ${tableLabel(table)} points to ${entity.name}. Give \`${option}\`.`,
      )
    return keyValuesOf(found)
  }
  near ??= remaining(from, far, 'foreignPivotKey')
  far ??= remaining(to, near, 'relatedPivotKey')

  const between = entities.between(table, options.pivot)
  const mirror = options.symmetric ? mirrorOf(ends, near, far) : undefined
  if (mirror) between.mirrors.push(mirror)
  const junction = stop(between, { ...pivotParts(options), constants: morphed?.constants ?? [], mirror })
  return junctionRoute(ends, junction, near, far)
}

function explainJunction(ends: Ends, table: Table | undefined, symmetric = false) {
  // Either direction of a symmetric junction is as good as the other.
  const keys = symmetric ? table?.foreignKeys.filter((key) => key.target === ends.from.table) : undefined
  if (table && keys?.length === 2) return { table, near: keys[0]!, far: keys[1]! }
  const found = inferRelation({ ...ends, catalog: ends.entities.catalog, kinds: ['junction'], table })
  return found?.kind === 'junction' ? found : undefined
}

function mirrorOf({ from, to }: Ends, near: KeyValues, far: KeyValues): Stop['mirror'] {
  const [left, right] = [near, far].map(({ values }) => values.flatMap((value) => columnOf(value) ?? []))
  if (from.table !== to.table || left!.length !== near.values.length || right!.length !== left!.length) {
    throw new Mistake('`symmetric` needs a junction with two plain keys to one table.')
  }
  return { id: nextId(), left: left!, right: right! }
}

function junctionRoute({ from, to }: Ends, junction: Stop, near: KeyValues, far: KeyValues): Route {
  const steps = [
    { join: keyJoin(near.references, near.values), to: junction },
    { join: keyJoin(far.values, far.references), to: stop(to) },
  ]
  return { from: stop(from), steps }
}

/** `holder` says which end holds the array. */
export function arrayRoute(
  ends: Ends,
  holder: 'from' | 'to',
  options: BelongsToOptions & HasOptions & PivotOptions,
): Route {
  const [owner, target] = holder === 'from' ? [ends.from, ends.to] : [ends.to, ends.from]
  const { table } = owner
  const [first, ...rest] = [options.foreignKey!].flat()
  const array = parseArray(table, first!)
  if (options.pivot && array.member.length === 0) {
    throw new Mistake('`pivot` needs an array of objects, such as `options->roles[]->role_id`.')
  }
  const referenced = options.ownerKey ?? options.localKey
  const { values, references } = paired(
    [columnValue(array.column), ...valuesOf(table, rest)],
    referenced ? valuesOf(target.table, referenced) : keyColumnValues(target),
  )
  const pairs = values
    .slice(1)
    .map((value, i) =>
      holder === 'from' ? ([value, references[i + 1]!] as const) : ([references[i + 1]!, value] as const),
    )
  const join = { id: nextId(), kind: 'array', holder, array, key: references[0]!, pairs } as const
  const elements = ends.entities.between(undefined, options.pivot)
  const isKnown = elements.arrays.some(
    (known) =>
      known.holder === owner && known.array.column === array.column && isDeepStrictEqual(known.array.path, array.path),
  )
  if (!isKnown) elements.arrays.push({ holder: owner, array })
  const element = stop(elements, pivotParts(options))
  return oneStep(ends.from, { kind: 'elements', join, element }, stop(ends.to))
}

function pivotParts({ pivot, wherePivot }: PivotOptions): Partial<Stop> {
  return { as: pivot && 'pivot', where: wherePivot ? [wherePivot] : [] }
}

/** A key that the config names. It points at what its constraint says, or else at the target's key. */
function given(table: Table, key: Key, target: Entity, referenced?: Key): KeyValues {
  const values = valuesOf(table, key)
  if (referenced) return paired(values, valuesOf(target.table, referenced))
  const constraint = table.foreignKeys.find(
    (candidate) =>
      candidate.target === target.table &&
      candidate.columns.length === values.length &&
      values.every((value) => candidate.columns.includes(columnOf(value)!)),
  )
  if (!constraint) return paired(values, keyColumnValues(target))
  const referenceOf = (value: Value) => constraint.references[constraint.columns.indexOf(columnOf(value)!)]!
  return { values, references: values.map(referenceOf).map(columnValue) }
}

function valuesOf(table: Table, key: Key): Value[] {
  return [key].flat().map((text) => parseValue(table, text))
}

function keyValuesOf({ columns, references }: ColumnReference): KeyValues {
  return { values: columns.map(columnValue), references: references.map(columnValue) }
}

function keyColumnValues(entity: Entity): Value[] {
  return requireKey(entity).map(columnValue)
}

export function requireKey(entity: Entity): readonly Column[] {
  if (entity.key.length > 0) return entity.key
  throw new Mistake(
    `${entity.name} needs a key, and ${tableLabel(entity.table)} has none. Give types.${entity.name}.key.`,
  )
}

export function requireSingleKey(entity: Entity, given?: string): Column {
  if (given) return requireColumn(entity.table, given)
  if (requireKey(entity).length === 1) return entity.key[0]!
  throw new Mistake(`${entity.name} has a composite key. Give \`key\`: one unique column.`)
}

function paired(values: readonly Value[], references: readonly Value[]): KeyValues {
  if (values.length === references.length) return { values, references }
  throw new Mistake(`The two keys differ in length: ${values.length} and ${references.length} columns.`)
}
