// Filters and join paths call each other: a filter may name a relation, and each stop of a path has its filters.

import { BOOLEAN, type Column } from '../../catalog.js'
import { badInput, limitExceeded } from '../../errors.js'
import { hierarchyRelations, IS_ROOT, mayHaveZeroRoots } from '../../model/hierarchy.js'
import type { Entity, Field, Hierarchy, Relation, Route } from '../../model/model.js'
import { Mistake } from '../../model/problems.js'
import { hopRoutes, lastStop } from '../../model/relations/routes.js'
import { isRecord } from '../../util/is-record.js'
import { didYouMean, nearestNames } from '../../util/suggest.js'
import { configured, type FilterOrigin, inside, type PlanContext } from '../context.js'
import { withPrefetchedKeys } from '../oversize/prefilter.js'
import type { Filter, JoinPath, Term } from '../plan.js'
import { COUNTED } from '../pseudo-columns.js'
import { and, columnTerm, combine, FALSE, isNull, not, or, TRUE, valueTerm } from '../terms.js'
import { isRawFilter } from '../user-sql.js'
import { configFilter } from './config-filters.js'
import { allRows, pathOf, rootPath, visibleRows } from './join-path.js'
import { anyOf, entriesOf, OPERATORS, operatorsFilter, refuseNull } from './operators.js'
import { onShownRows, rawValue, shownRows, storedField } from './request-values.js'

/** Far more than any config needs, and reached only by one that refers to itself. */
const MAX_CONFIG_DEPTH = 100

export function filterOf(p: PlanContext, entity: Entity, input: unknown, origin: FilterOrigin): Filter {
  if (origin.trusted && origin.depth > MAX_CONFIG_DEPTH) {
    throw new Mistake(`A filter of ${entity.name} refers to itself, through a scope or a relation.`)
  }
  if (!origin.trusted && origin.depth >= p.limits.depth) {
    throw limitExceeded('depth', p.limits.depth, `The nesting of ${origin.at.split('.')[0]}`)
  }
  p.count(1)
  const filters = entriesOf(input, origin).map(([name, operand]) =>
    condition(p, entity, name, operand, inside(origin, name, 1)),
  )
  // The config's filters also apply to rows that a policy hides: a policy is one of them.
  const rowsOf = (one: Entity) => (origin.trusted ? allRows(one) : visibleRows(p, one))
  return withPrefetchedKeys(p, entity, combine('and', filters), rowsOf)
}

function condition(p: PlanContext, entity: Entity, name: string, operand: unknown, origin: FilterOrigin): Filter {
  if (isRawFilter(name, operand)) return { kind: 'raw', value: rawValue(p, entity, operand, BOOLEAN, origin) }
  const isOwn = entity.fields.has(name) || entity.relations.has(name)
  const builtIn = isOwn ? undefined : builtInCondition(p, entity, name, operand, origin)
  if (builtIn) return builtIn
  const isOperators = isRecord(operand) && Object.keys(operand).some((key) => OPERATORS.includes(key))
  const member = memberOf(p, entity, name, origin, isOperators)
  if ('routes' in member) return relationFilter(p, member, operand, origin)
  const { value } = storedField(p, entity, member, origin)
  const filter = operatorsFilter(p, valueTerm(value), operand, origin, member)
  return origin.trusted ? filter : onShownRows(filter, shownRows(p, entity, member))
}

/** The field or relation that a filter or an order names. A hidden column and a hidden relation may share a name. */
export function memberOf(
  p: PlanContext,
  entity: Entity,
  name: string,
  origin: FilterOrigin,
  preferField: boolean,
): Field | Relation {
  if (!origin.trusted) p.access.require(entity, name)
  const member =
    entity.fields.get(name) ??
    entity.relations.get(name) ??
    (preferField
      ? (entity.findField(name) ?? entity.findRelation(name))
      : (entity.findRelation(name) ?? entity.findField(name)))
  if (member) return member
  const known = [...entity.fields.keys(), ...entity.relations.keys(), ...entity.table.columns.map((c) => c.name)]
  throw new Mistake(`${origin.at} is no field, column or relation of ${entity.name}.${nearestNames(name, known)}`)
}

function builtInCondition(
  p: PlanContext,
  entity: Entity,
  name: string,
  operand: unknown,
  origin: FilterOrigin,
): Filter | undefined {
  const items = () => {
    const list = [operand].flat()
    for (const item of list) refuseNull(item, `A value of ${origin.at}`)
    return list
  }
  const { hierarchy } = entity
  switch (name) {
    case 'and':
    case 'or': {
      const parts = items().map((item) => filterOf(p, entity, item, origin))
      return name === 'or' ? anyOf(p, parts) : combine('and', parts)
    }
    case 'not':
      return not(filterOf(p, entity, operand, origin))
    case 'scopes':
      return combine(
        'and',
        items().map((scope) => scopeFilter(p, entity, String(scope), origin)),
      )
    case IS_ROOT:
    case 'isRoot':
    case 'isLeaf': {
      if (!hierarchy) return undefined
      if (typeof operand !== 'boolean') throw badInput(`${origin.at} must be true or false.`)
      if (!origin.trusted && name !== IS_ROOT)
        p.access.require(entity, name === 'isLeaf' ? 'children' : hierarchy.graph ? 'parents' : 'parent')
      const filter = name === 'isLeaf' ? hasNone(p, hierarchy, 'children', origin) : isRoot(p, hierarchy, origin)
      return operand ? filter : not(filter)
    }
    default:
      return undefined
  }
}

function scopeFilter(p: PlanContext, entity: Entity, name: string, origin: FilterOrigin): Filter {
  if (Object.hasOwn(entity.scopes, name)) return configFilter(p, entity, entity.scopes[name], configured(name, origin))
  throw new Mistake(`${entity.name} has no scope "${name}".${didYouMean(name, Object.keys(entity.scopes))}`)
}

export function isRoot(p: PlanContext, hierarchy: Hierarchy, origin: FilterOrigin): Filter {
  if (hierarchy.graph) return hasNone(p, hierarchy, 'parents', origin)
  const { entity, key, parentKey } = hierarchy
  const isZero = (column: Column): Filter => ({
    kind: 'compare',
    term: columnTerm(column),
    op: '=',
    operand: p.param('0'),
  })
  const isZeroRoot = mayHaveZeroRoots(hierarchy)
    ? and(isZero(parentKey), not(exists(rootPath(allRows(entity), isZero(key)))))
    : FALSE
  return or(isNull(columnTerm(parentKey)), isZeroRoot)
}

function hasNone(p: PlanContext, hierarchy: Hierarchy, relation: string, origin: FilterOrigin): Filter {
  return not(exists(pathOf(p, hierarchyRelations(hierarchy).get(relation)!.routes[0]!, origin)))
}

function exists(path: JoinPath): Filter {
  return path.where === FALSE ? FALSE : { kind: 'exists', path: { ...path, dedupe: false } }
}

function relationFilter(p: PlanContext, relation: Relation, operand: unknown, origin: FilterOrigin): Filter {
  const routes = hopRoutes(relation)
  const matching = (route: Route, where: unknown, by: FilterOrigin, negated = false): JoinPath => {
    const filter = filterOf(p, lastStop(route).entity, where, by)
    return { ...pathOf(p, route, origin), where: negated ? not(filter) : filter }
  }

  if (relation.polymorphic) {
    const entries = entriesOf(operand, origin)
    const members = entries.length > 0 ? entries : routes.map((route) => [lastStop(route).entity.name, {}] as const)
    const filters = members.map(([type, where]) => {
      const by = inside(origin, type)
      return exists(matching(memberRoute(routes, type, by), where, by))
    })
    return combine('or', filters)
  }
  const [route] = routes as [Route]
  if (relation.single) return exists(matching(route, operand, origin))

  const given = Object.fromEntries(entriesOf(operand, origin))
  const filters = Object.entries(given).map(([name, where]): Filter => {
    const by = inside(origin, name)
    switch (name) {
      case 'some':
        return given.count ? TRUE : exists(matching(route, where, by))
      case 'none':
      case 'every':
        return not(exists(matching(route, where, by, name === 'every')))
      case 'count': {
        const path = matching(route, given.some ?? {}, inside(origin, 'some'))
        const count: Term = { kind: 'aggregate', path, aggregate: { fn: 'count' } }
        if (!given.some || !isRecord(where) || Object.keys(where).length < 2)
          return operatorsFilter(p, count, where, by)
        // Each operator would repeat the join path's SQL, and with it every such count inside.
        const test = operatorsFilter(p, columnTerm(COUNTED), where, by)
        return test.kind === 'constant'
          ? test
          : { kind: 'compare', term: { ...count, test }, op: '=', operand: p.param('1') }
      }
      default:
        throw new Mistake(`${by.at}: a to-many relation takes some, none, every and count.`)
    }
  })
  return combine('and', filters)
}

export function memberRoute(routes: readonly Route[], type: string, { at }: FilterOrigin): Route {
  const names = routes.map((route) => lastStop(route).entity.name)
  const route = routes[names.indexOf(type)]
  if (route) return route
  throw new Mistake(`${at} is no member of the relation.${nearestNames(type, names)}`)
}
