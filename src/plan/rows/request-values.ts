// Values that depend on the request: `computed` with the context or arguments, `showWhen`, and raw SQL.

import { derivedType, type SqlType } from '../../catalog.js'
import type { RawExpression } from '../../config/raw.js'
import type { FieldRequest } from '../../config/types.js'
import type { Entity, Field, Value } from '../../model/model.js'
import { Mistake } from '../../model/problems.js'
import { parseValue } from '../../model/values.js'
import { isRecord } from '../../util/is-record.js'
import { memoizeByObject } from '../../util/memoize.js'
import { client, configured, type FilterOrigin, type PlanContext } from '../context.js'
import { plainValue } from '../operand.js'
import type { Filter, LiteralType, SqlPart } from '../plan.js'
import { and, combine, not, or, plannedValue, TRUE } from '../terms.js'
import { RowUse, userSql } from '../user-sql.js'
import { admittedBy, answeredFilter } from './config-filters.js'

type Arguments = FieldRequest['args']

export function rawValue(
  p: PlanContext,
  entity: Entity,
  build: RawExpression,
  type: SqlType,
  origin: FilterOrigin,
): Value {
  const { template, slots } = userSql(p.access.current(build))
  const parts = slots.map((slot): SqlPart => {
    if (!(slot instanceof RowUse)) return boundPart(p, slot)
    const { use } = slot
    if ('filter' in use) return { filter: answeredFilter(p, entity, use.filter, configured('matches', origin)) }
    const value = parseValue(entity.table, use.column)
    // A JSON path is a new value each time it is parsed, and the plan's key must stay the same.
    return { value: value.kind === 'path' ? { ...value, id: `${entity.id} ${use.column}` } : value }
  })
  return plannedValue({ kind: 'sql', template, parts }, type)
}

/** A cached plan takes only values of the same type. */
function boundPart(p: PlanContext, given: unknown): SqlPart {
  const as = literalTypeOf(plainValue(given))
  return { param: p.bindAs(given, (value) => (literalTypeOf(value) === as ? bindable(value) : undefined))!, as }
}

function literalTypeOf(value: unknown): LiteralType | undefined {
  if (typeof value === 'boolean') return 'boolean'
  if (typeof value !== 'number') return undefined
  return value === (value | 0) ? 'integer' : Number.isSafeInteger(value) ? 'bigint' : 'numeric'
}

/** The drivers disagree on what an object means. */
function bindable(value: unknown): unknown {
  const isPlain = isRecord(value) && [null, Object.prototype].includes(Object.getPrototypeOf(value))
  if (isPlain) return JSON.stringify(value)
  return Array.isArray(value) ? value.map(bindable) : (value ?? null)
}

/** A `computed` function as one more function of the request, so that a cached plan can ask it again. */
const curried = memoizeByObject(
  (call: NonNullable<Field['perRequest']>['call']) =>
    (request: FieldRequest): RawExpression =>
    (row) =>
      call(row, request),
)

/** A field with its value for this request, whatever `showWhen` says. `args` are those of a selection. */
export function storedField(
  p: PlanContext,
  entity: Entity,
  field: Field,
  origin: FilterOrigin,
  args?: Arguments,
): Field {
  const { perRequest } = field
  const { access } = p
  if (!perRequest) return field
  if (!args && !perRequest.hasDefaults) throw new Mistake(`${origin.at} has a required argument.`)
  const { call } = perRequest
  const isStartUp = access.context === undefined
  // At start-up, a function that takes the request is not called, and the plan is not compiled.
  if (isStartUp && call.length !== 1) return field
  const build = (isStartUp ? call : access.ask(curried(call), args ?? perRequest.args, 'expression')) as RawExpression
  const value = rawValue(p, entity, build, field.value.type, origin)
  return { ...field, read: value, value }
}

/** The rows on which a client sees a field's value. */
export function shownRows(p: PlanContext, entity: Entity, { showWhen }: Field): Filter {
  return admittedBy(p, entity, showWhen, 'showWhen')
}

/** A field as a client sees it. */
export function shownField(p: PlanContext, entity: Entity, field: Field, args?: Arguments): Field {
  if (!field.perRequest && !field.showWhen) return field
  const stored = storedField(p, entity, field, client(field.name), args)
  const filter = shownRows(p, entity, field)
  if (filter === TRUE) return stored
  const masked = (value: Value) => plannedValue({ kind: 'when', filter, value }, derivedType(value.type))
  return { ...stored, read: masked(stored.read), value: masked(stored.value) }
}

/**
 * A filter on one stored value, as if that were null outside `shown`. Unlike a filter on the masked value, it can use the
 * column's index.
 */
export function onShownRows(filter: Filter, shown: Filter): Filter {
  if (shown === TRUE || filter.kind === 'constant') return filter
  if (filter.kind === 'not') return not(onShownRows(filter.of, shown))
  if (filter.kind === 'null') return or(not(shown), filter)
  if ('of' in filter)
    return combine(
      filter.kind,
      filter.of.map((part) => onShownRows(part, shown)),
    )
  return and(filter, shown)
}
