// From a field's arguments to the set of rows that it is about, and their order.
import type { Binding, Use } from '../api/bindings.js'
import type { Trashed } from '../config/types.js'
import type { Entity, Relation, Route } from '../model/model.js'
import { lastStop, oneStep, pivotOf, stop, targetOf, withTrashed } from '../model/routes.js'
import { filterOf } from './filter.js'
import { equalTo, oneOf } from './operators.js'
import { keyOrder, orderOf, positionOrder, type SortKey, withoutRepeats } from './order.js'
import { pathOf, rootPath, sourceOf } from './path.js'
import type { Filter, Hop, Path } from './plan.js'
import { type Author, client, configured, type Planning } from './planning.js'
import { presorted } from './presort.js'
import type { Arguments } from './selecting.js'
import { and, TRUE, valueTerm } from './terms.js'
import { walkOrder, withWalkArguments } from './walk.js'

/** What a field asks for. */
export interface Wanted {
  readonly use: Use
  readonly entity: Entity
  /** Undefined at the root. */
  readonly relation?: Relation
  /** Declared arguments that name a field, with their values. */
  readonly equalities: readonly (readonly [field: string, value: unknown])[]
  /** The other arguments, without those that are null. */
  readonly args: Arguments
  /** The application asks, not a client. */
  readonly trusted?: boolean
  /** A further condition, on the rows themselves. */
  readonly only?: (p: Planning) => Filter
}

export function wantedBy(
  binding: Binding & { kind: 'relation' | 'root' },
  owner: Entity | undefined,
  given: Arguments,
): Wanted {
  const args: Record<string, unknown> = {}
  const equalities: [string, unknown][] = []
  for (const name in given) {
    const value = given[name]
    if (value === null || value === undefined) continue
    if (binding.equalities.includes(name)) equalities.push([name, value])
    else args[name] = value
  }
  const { use } = binding
  if (binding.kind === 'root') return { use, entity: binding.entity, equalities, args }
  const declared = owner!.relations.get(binding.relation)!
  const relation = args.includeSelf ? (declared.withSelf ?? declared) : declared
  return { use, entity: targetOf(relation), relation, equalities, args }
}

export function isWalk({ use, relation }: Wanted): boolean {
  return use === 'walk' || relation?.walk === true
}

export function routeOf({ use, entity, relation }: Wanted): Route | undefined {
  if (use !== 'walk') return relation?.routes[0]
  return oneStep(
    entity,
    { kind: 'walk', hierarchy: entity.hierarchy!, direction: 'down', includeSelf: true },
    stop(entity),
  )
}

function authorOf(wanted: Wanted, argument: string): Author {
  return wanted.trusted ? configured(argument) : client(argument)
}

export function setOf(p: Planning, wanted: Wanted, route = routeOf(wanted)): Path {
  const { args } = wanted
  const trashed = args.trashed as Trashed | undefined
  const entity = route ? lastStop(route).entity : wanted.entity
  const author = authorOf(wanted, 'where')
  const where = and(
    ...wanted.equalities.map(([name, value]) => equality(p, entity, name, value)),
    wanted.only?.(p) ?? TRUE,
    args.where === undefined ? TRUE : filterOf(p, entity, args.where, author),
  )
  if (!route) return rootPath(sourceOf(p, stop(entity, { trashed }), author), where)
  let path: Path = { ...pathOf(p, withTrashed(route, trashed), author), where }
  if (args.wherePivot)
    path = withPivotFilter(path, route, filterOf(p, pivotOf(route)!, args.wherePivot, client('wherePivot')))
  return isWalk(wanted) ? withWalkArguments(p, path, wanted) : path
}

function equality(p: Planning, entity: Entity, name: string, value: unknown): Filter {
  p.access.require(entity, name)
  const term = valueTerm(entity.fields.get(name)!.value)
  return Array.isArray(value) ? oneOf(p, term, value, name) : equalTo(p, term, value)
}

function withPivotFilter(path: Path, route: Route, filter: Filter): Path {
  const hops = path.hops.map(({ link, source }, i): Hop => {
    if (link.kind === 'walk') return { source, link: { ...link, followEdge: filter } }
    const step = route.steps[i]!
    if (link.kind === 'elements' && step.link.kind === 'elements' && step.link.element.as === 'pivot') {
      return { source, link: { ...link, element: { ...link.element, filter: and(link.element.filter, filter) } } }
    }
    return { link, source: step.to.as === 'pivot' ? { ...source, filter: and(source.filter, filter) } : source }
  })
  return { ...path, hops }
}

/** The client's order or else the relation's, completed so that no two rows tie. */
export function orderFor(p: Planning, wanted: Wanted, path: Path, route = routeOf(wanted)): SortKey[] {
  const { args, relation } = wanted
  const { entity } = path.hops.at(-1)!.source
  let given = args.orderBy === undefined ? [] : orderOf(p, entity, args.orderBy, authorOf(wanted, 'orderBy'))
  if (given.length === 0 && relation?.orderBy) given = orderOf(p, entity, relation.orderBy, configured('orderBy'))
  given = presorted(p, entity, withoutRepeats(given))
  if (given.length === 0 && route) given = positionOrder(route)
  const order = [...given, ...keyOrder(p, entity)]
  return withoutRepeats(isWalk(wanted) ? walkOrder(p, path, args, order, given.length > 0) : order)
}
