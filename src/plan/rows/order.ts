import { type Column, DOUBLE, INFERRED, TEXT } from '../../catalog.js'
import { isRaw, type RawOrder } from '../../config/raw.js'
import { badInput, limitExceeded, quoted } from '../../errors.js'
import { isSortable } from '../../model/fields.js'
import type { Entity, Field, Route } from '../../model/model.js'
import { PerRequest } from '../../model/model.js'
import { Mistake } from '../../model/problems.js'
import { hopRoutes, lastStop } from '../../model/relations/routes.js'
import { columnOf } from '../../model/values.js'
import { isRecord } from '../../util/is-record.js'
import { type FilterOrigin, inside, type PlanContext } from '../context.js'
import type { Presort } from '../oversize/presort.js'
import type { AggregateFunction, Order, Term } from '../plan.js'
import { POSITION } from '../pseudo-columns.js'
import { ascending, columnTerm, plannedValue, valueTerm } from '../terms.js'
import { memberOf, memberRoute } from './filter.js'
import { pathOf } from './join-path.js'
import { requireData } from './operators.js'
import { rawValue, shownField, storedField } from './request-values.js'

/** An order, with what a cursor must know of it. */
export interface SortKey extends Order {
  /** Names the key in a cursor's checksum, so it is part of that stored format. */
  readonly label: string
  /** Whether this request could select the value, so that a cursor may show it. */
  selectable(): boolean
  /** Set where the rows' ranks by this key and its neighbours are prefetched. */
  readonly presort?: Presort
}

const DIRECTIONS = ['ASC', 'DESC', 'ASC_NULLS_FIRST', 'DESC_NULLS_FIRST']
const FUNCTIONS = ['sum', 'avg', 'min', 'max']

export function orderOf(p: PlanContext, entity: Entity, input: unknown, origin: FilterOrigin): SortKey[] {
  const elements = [input].flat()
  if (elements.length > p.limits.fields) throw limitExceeded('fields', p.limits.fields, `The length of ${origin.at}`)
  const keys = elements.flatMap((element, i) => {
    const [name, operand] = onlyEntry(element, origin) ?? []
    if (origin.trusted && name && isRaw(name)) return rawKeys(p, entity, operand as RawOrder, i, origin)
    return sortKey(p, entity, element, origin) ?? []
  })
  // A later key on the same value decides nothing.
  const seen = new Set<string>()
  return keys.filter(({ label }) => !seen.has(label) && seen.add(label))
}

/** The `orderBy` of a relation or of a field in `queries`. A function may give none. */
export function configOrder(p: PlanContext, entity: Entity, given: unknown, origin: FilterOrigin): SortKey[] {
  const input = given instanceof PerRequest ? p.access.ask(given.call, given.args) : given
  return input ? orderOf(p, entity, input, origin) : []
}

/**
 * A cursor sends the value back, so its type matters, and raw SQL has none that is known. PostgreSQL infers it from the
 * comparison. The other engines sort by the value as a number, and then as a text.
 */
function rawKeys(
  p: PlanContext,
  entity: Entity,
  { build, direction }: RawOrder,
  position: number,
  origin: FilterOrigin,
): SortKey[] {
  const of = rawValue(p, entity, build, INFERRED, origin)
  const values = p.engine.infersParameterTypes
    ? [of]
    : [DOUBLE, TEXT].map((type) => plannedValue({ kind: 'sortKey', of }, type))
  return values.map((value, part) => ({
    ...directed(valueTerm(value), direction, origin),
    label: `@raw${position}.${part}`,
    selectable: () => false,
  }))
}

/** The one entry of an element. An element has none when its variable was not set. */
export function onlyEntry(element: unknown, { at }: FilterOrigin): [string, unknown] | undefined {
  if (!isRecord(element)) throw badInput(`${at} must be an object, not ${quoted(element)}.`)
  requireData(element, at)
  const entries = Object.entries(element).filter(([, value]) => value !== null && value !== undefined)
  if (entries.length < 2) return entries[0]
  const names = entries.map(([name]) => name).join(' and ')
  throw badInput(`${at} has ${names} in one element, which gives them no order. Write one element for each key.`)
}

function sortKey(p: PlanContext, entity: Entity, element: unknown, outer: FilterOrigin): SortKey | undefined {
  if (outer.depth >= p.limits.depth) throw limitExceeded('depth', p.limits.depth, 'The nesting of orderBy')
  const [name, operand] = onlyEntry(element, outer) ?? []
  if (!name) return undefined
  const origin = inside(outer, name, 1)
  const member = memberOf(p, entity, name, origin, typeof operand === 'string')
  const selectable = () => (entity.fields.has(name) || entity.relations.has(name)) && p.access.allows(entity, name)
  if (!('routes' in member)) {
    const field = origin.trusted ? storedField(p, entity, member, origin) : shownField(p, entity, member)
    const order = directed(valueTerm(sortable(field, origin)), operand, origin)
    return { ...order, label: name, selectable: () => !field.showWhen && selectable() }
  }

  const nested = (prefix: string, key: SortKey | undefined, term: (inner: Term) => Term): SortKey | undefined =>
    key && {
      ...key,
      term: term(key.term),
      label: `${prefix}.${key.label}`,
      selectable: () => selectable() && key.selectable(),
    }
  const routes = hopRoutes(member)
  if (member.single) {
    const [type, inner] = member.polymorphic ? (onlyEntry(operand, origin) ?? []) : [undefined, operand]
    if (!inner) return undefined
    const route = type ? memberRoute(routes, type, origin) : routes[0]!
    const key = sortKey(p, lastStop(route).entity, inner, origin)
    return nested(type ? `${name}.${type}` : name, key, (term) => ({
      kind: 'related',
      path: pathOf(p, route, origin),
      term,
    }))
  }

  const [fn, inner] = onlyEntry(operand, origin) ?? []
  if (!fn) return undefined
  const path = pathOf(p, routes[0]!, origin)
  if (fn === 'count') {
    return {
      ...directed({ kind: 'aggregate', path, aggregate: { fn } }, inner, origin),
      label: `${name}.count`,
      selectable,
    }
  }
  const key = FUNCTIONS.includes(fn) ? sortKey(p, lastStop(routes[0]!).entity, inner, inside(origin, fn)) : null
  if (key === null || (key && key.term.kind !== 'value')) {
    throw new Mistake(`${origin.at} takes count, or a field under sum, avg, min or max.`)
  }
  return nested(`${name}.${fn}`, key, (term) => ({
    kind: 'aggregate',
    path,
    aggregate: { fn: fn as AggregateFunction, value: (term as Term & { kind: 'value' }).value },
  }))
}

function sortable(field: Field, { at }: FilterOrigin): Field['value'] {
  if (isSortable(field)) return field.value
  throw new Mistake(`${at} is JSON, which has no order.`)
}

function directed(term: Term, direction: unknown, origin: FilterOrigin): Order {
  return { term, ...directionOf(direction, origin) }
}

export function directionOf(direction: unknown, { at }: FilterOrigin): Pick<Order, 'descending' | 'nullsFirst'> {
  if (typeof direction !== 'string' || !DIRECTIONS.includes(direction)) {
    throw badInput(`${at} must be one of ${DIRECTIONS.join(', ')}.`)
  }
  return { descending: direction.startsWith('DESC'), nullsFirst: direction.endsWith('FIRST') }
}

/** The key, ascending. Rows without one are ordered by all that can be compared. */
export function keyOrder(p: PlanContext, entity: Entity): SortKey[] {
  const columns = entity.key.length > 0 ? entity.key : entity.table.columns.filter(({ type }) => type.kind !== 'json')
  return columns.map((column, i) => ({
    ...ascending(columnTerm(column)),
    loose: entity.key.length === 0 || undefined,
    label: `@key${i}`,
    selectable: () => maySelect(p, entity, column),
  }))
}

export function maySelect(p: PlanContext, entity: Entity, column: Column): boolean {
  return [...entity.fields.values()].some(
    (field) => columnOf(field.read) === column && !field.showWhen && p.access.allows(entity, field.name),
  )
}

export function pseudoColumnOrder(column: Column, descending = false): SortKey {
  return {
    term: columnTerm(column),
    descending,
    nullsFirst: false,
    loose: true,
    label: `@${column.name}`,
    selectable: () => true,
  }
}

/** The order of the array, for a relation that reads its keys from one. */
export function positionOrder({ steps }: Route): SortKey[] {
  const { join } = steps[0]!
  // A position counts elements whose rows may be hidden.
  const position = { ...pseudoColumnOrder(POSITION), selectable: () => false }
  return steps.length === 1 && join.kind === 'elements' && join.join.holder === 'from' ? [position] : []
}

/** What SQL needs of sort keys, without those that repeat an earlier one. */
export function sqlOrder(keys: readonly Order[]): Order[] {
  return withRanks(withoutRepeats(keys)).map(({ term, descending, nullsFirst, loose }) => ({
    term,
    descending,
    nullsFirst,
    loose,
  }))
}

export function withoutRepeats<T extends Order>(keys: readonly T[]): T[] {
  const isSame = (a: Term, b: Term) =>
    a.kind === 'value' && b.kind === 'value' && a.value === b.value && a.stop === b.stop
  return keys.filter(({ term }, i) => !keys.some((other, j) => j < i && isSame(other.term, term)))
}

/** An order with the bits of each rank in the place of its keys. It may have been reversed. */
function withRanks(keys: readonly (Order & { presort?: Presort })[]): Order[] {
  return keys.flatMap((key, i) => {
    const { presort } = key
    if (!presort) return key
    if (keys[i - 1]?.presort === presort) return []
    const descending = key.descending !== presort.keys[0]!.descending
    return presort.order.map((bit) => ({ ...bit, descending }))
  })
}
