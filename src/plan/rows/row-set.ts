// From a field's arguments to the set of rows that it is about, and their order.

import type { Binding, Use } from '../../api/bindings.js'
import type { Trashed } from '../../config/types.js'
import type { Entity, Relation, Route } from '../../model/model.js'
import { PerRequest } from '../../model/model.js'
import { Mistake } from '../../model/problems.js'
import { lastStop, oneStep, pivotOf, stop, targetOf, withLastStop, withTrashed } from '../../model/relations/routes.js'
import { isRecord } from '../../util/is-record.js'
import { client, configured, type FilterOrigin, type PlanContext } from '../context.js'
import { plainValue } from '../operand.js'
import { presorted } from '../oversize/presort.js'
import type { Filter, Hop, JoinPath } from '../plan.js'
import type { Arguments } from '../selection.js'
import { and, TRUE, valueTerm } from '../terms.js'
import { walkOrder, withWalkArguments } from '../walks/walk.js'
import { answeredFilter, configFilter } from './config-filters.js'
import { filterOf } from './filter.js'
import { pathOf, rootPath, sourceOf } from './join-path.js'
import { equalTo, oneOf, plainKeys } from './operators.js'
import { configOrder, keyOrder, orderOf, positionOrder, type SortKey, withoutRepeats } from './order.js'
import { onShownRows, shownRows, storedField } from './request-values.js'

/** What a field asks for. */
export interface RowSet {
  readonly use: Use
  readonly entity: Entity
  /** Undefined at the root. */
  readonly relation?: Relation
  /** Declared arguments that name a field, with their values. */
  readonly equalities: readonly (readonly [field: string, value: unknown])[]
  /** The other arguments, without those that are null. */
  readonly args: Arguments
  /** Set when the application asks, not a client. */
  readonly trusted?: boolean
  /** Its entry in `queries`, with the field's arguments. */
  readonly query?: PerRequest
  /** A further condition, on the rows themselves. */
  readonly only?: (p: PlanContext) => Filter
}

export function rowSetOf(
  binding: Binding & { kind: 'relation' | 'root' },
  owner: Entity | undefined,
  given: Arguments,
): RowSet {
  const args: Record<string, unknown> = {}
  const equalities: [string, unknown][] = []
  for (const name in given) {
    const value = given[name]
    if (value === null || value === undefined || binding.parameters?.includes(name)) continue
    if (binding.equalities.includes(name)) equalities.push([name, value])
    else args[name] = value
  }
  const { use } = binding
  if (binding.kind === 'root') {
    const query = binding.query && new PerRequest(binding.query, given, true)
    return { use, entity: binding.entity, equalities, args, query }
  }
  const declared = owner!.relations.get(binding.relation)!
  const relation = args.includeSelf ? (declared.withSelf ?? declared) : declared
  return {
    use,
    entity: targetOf(relation),
    relation: binding.parameters ? withArguments(relation, given) : relation,
    equalities,
    args,
  }
}

/** The relation whose own functions get these arguments, instead of the defaults. */
function withArguments(relation: Relation, args: Arguments): Relation {
  const { where, orderBy } = relation
  const given = ({ call }: PerRequest) => new PerRequest(call, args, true)
  const routes = relation.routes.map((route) =>
    withLastStop(route, (to) => ({ where: to.where.map((filter) => (filter === where ? given(where) : filter)) })),
  )
  return { ...relation, routes, orderBy: orderBy instanceof PerRequest ? given(orderBy) : orderBy }
}

/** What the field's function in `queries` gives. An answer that is no object matches nothing. */
function askQuery(p: PlanContext, { query }: RowSet): { where?: unknown; orderBy?: unknown } {
  const answer = query ? p.access.ask(query.call, query.args, 'filter') : {}
  if (!isRecord(answer)) return { where: false }
  const unknown = Object.keys(answer).find((key) => key !== 'where' && key !== 'orderBy')
  if (unknown) throw new Mistake(`A function in queries returns { where, orderBy }, not "${unknown}".`)
  return answer
}

export function isWalk({ use, relation }: RowSet): boolean {
  return use === 'walk' || relation?.walk === true
}

export function routeOf({ use, entity, relation }: RowSet): Route | undefined {
  if (use !== 'walk') return relation?.routes[0]
  return oneStep(
    entity,
    { kind: 'walk', hierarchy: entity.hierarchy!, direction: 'down', includeSelf: true },
    stop(entity),
  )
}

function originOf(rowSet: RowSet, argument: string): FilterOrigin {
  return rowSet.trusted ? configured(argument) : client(argument)
}

export function pathToRows(p: PlanContext, rowSet: RowSet, route = routeOf(rowSet)): JoinPath {
  const { args } = rowSet
  const trashed = args.trashed as Trashed | undefined
  const entity = route ? lastStop(route).entity : rowSet.entity
  const origin = originOf(rowSet, 'where')
  const { where: own = true } = askQuery(p, rowSet)
  const where = and(
    ...rowSet.equalities.map(([name, value]) => equality(p, entity, name, value)),
    rowSet.only?.(p) ?? TRUE,
    answeredFilter(p, entity, own, configured('queries.where')),
    args.where === undefined ? TRUE : (rowSet.trusted ? configFilter : filterOf)(p, entity, args.where, origin),
  )
  if (!route) return rootPath(sourceOf(p, stop(entity, { trashed }), origin), where)
  let path: JoinPath = { ...pathOf(p, withTrashed(route, trashed), origin), where }
  if (args.wherePivot)
    path = withPivotFilter(path, route, filterOf(p, pivotOf(route)!, args.wherePivot, client('wherePivot')))
  return isWalk(rowSet) ? withWalkArguments(p, path, rowSet) : path
}

function equality(p: PlanContext, entity: Entity, name: string, given: unknown): Filter {
  p.access.require(entity, name)
  const field = entity.fields.get(name)!
  const term = valueTerm(storedField(p, entity, field, client(name)).value)
  // An argument that is declared as an Int cannot hold a global id.
  const isGlobal = field.globalId && [plainValue(given)].flat().some((item) => typeof item === 'string')
  const value = isGlobal ? plainKeys(field, given) : given
  const filter = Array.isArray(value) ? oneOf(p, term, value, name) : equalTo(p, term, value)
  return onShownRows(filter, shownRows(p, entity, field))
}

function withPivotFilter(path: JoinPath, route: Route, filter: Filter): JoinPath {
  const hops = path.hops.map(({ join, source }, i): Hop => {
    if (join.kind === 'walk') return { source, join: { ...join, followEdge: filter } }
    const step = route.steps[i]!
    if (join.kind === 'elements' && step.join.kind === 'elements' && step.join.element.as === 'pivot') {
      return { source, join: { ...join, element: { ...join.element, filter: and(join.element.filter, filter) } } }
    }
    return { join, source: step.to.as === 'pivot' ? { ...source, filter: and(source.filter, filter) } : source }
  })
  return { ...path, hops }
}

/** The client's order or else the relation's, completed so that no two rows tie. */
export function orderFor(p: PlanContext, rowSet: RowSet, path: JoinPath, route = routeOf(rowSet)): SortKey[] {
  const { args, relation } = rowSet
  const { entity } = path.hops.at(-1)!.source
  let given = args.orderBy === undefined ? [] : orderOf(p, entity, args.orderBy, originOf(rowSet, 'orderBy'))
  if (given.length === 0)
    given = configOrder(p, entity, relation?.orderBy ?? askQuery(p, rowSet).orderBy, configured('orderBy'))
  given = presorted(p, entity, withoutRepeats(given))
  if (given.length === 0 && route) given = positionOrder(route)
  const order = [...given, ...keyOrder(p, entity)]
  return withoutRepeats(isWalk(rowSet) ? walkOrder(p, path, args, order, given.length > 0) : order)
}
