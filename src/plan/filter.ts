// Filters and paths call each other: a filter may name a relation, and each stop of a path has its filters.

import { badInput, limitExceeded } from '../errors.js'
import type { Column } from '../model/catalog.js'
import { hierarchyRelations, IS_ROOT, mayHaveZeroRoots } from '../model/hierarchy.js'
import type { Entity, Field, Hierarchy, Relation, Route } from '../model/model.js'
import { Mistake } from '../model/problems.js'
import { hopRoutes, lastStop } from '../model/routes.js'
import { didYouMean, nearestNames } from '../suggest.js'
import { isRecord } from '../util/is-record.js'
import { COUNTED } from './marks.js'
import { anyOf, entriesOf, OPERATORS, operatorsFilter, refuseNull } from './operators.js'
import { pathOf, rootPath, visibleRows, wholeTable } from './path.js'
import type { Filter, Path, Term } from './plan.js'
import { type Author, configured, inside, type Planning } from './planning.js'
import { lightened } from './prefilter.js'
import { and, columnTerm, FALSE, isNull, junction, not, or, TRUE, valueTerm } from './terms.js'

/** Far more than any config needs, and reached only by one that refers to itself. */
const MAX_CONFIG_DEPTH = 100

export function filterOf(p: Planning, entity: Entity, input: unknown, author: Author): Filter {
  if (author.trusted && author.depth > MAX_CONFIG_DEPTH) {
    throw new Mistake(`A filter of ${entity.name} refers to itself, through a scope or a relation.`)
  }
  if (!author.trusted && author.depth >= p.limits.depth) {
    throw limitExceeded('depth', p.limits.depth, `The nesting of ${author.at.split('.')[0]}`)
  }
  p.count(1)
  const filters = entriesOf(input, author).map(([name, operand]) =>
    condition(p, entity, name, operand, inside(author, name, 1)),
  )
  // The config's filters also apply to rows that a policy hides: a policy is one of them.
  const rowsOf = (one: Entity) => (author.trusted ? wholeTable(one) : visibleRows(p, one))
  return lightened(p, entity, junction('and', filters), rowsOf)
}

function condition(p: Planning, entity: Entity, name: string, operand: unknown, author: Author): Filter {
  const isOwn = entity.fields.has(name) || entity.relations.has(name)
  const builtIn = isOwn ? undefined : builtInCondition(p, entity, name, operand, author)
  if (builtIn) return builtIn
  const isOperators = isRecord(operand) && Object.keys(operand).some((key) => OPERATORS.includes(key))
  const member = memberOf(p, entity, name, author, isOperators)
  if ('routes' in member) return relationFilter(p, member, operand, author)
  return operatorsFilter(p, valueTerm(member.value), operand, author, member)
}

/** The field or relation that a filter or an order names. A hidden column and a hidden relation may share a name. */
export function memberOf(
  p: Planning,
  entity: Entity,
  name: string,
  author: Author,
  preferField: boolean,
): Field | Relation {
  if (!author.trusted) p.access.require(entity, name)
  const member =
    entity.fields.get(name) ??
    entity.relations.get(name) ??
    (preferField
      ? (entity.findField(name) ?? entity.findRelation(name))
      : (entity.findRelation(name) ?? entity.findField(name)))
  if (member) return member
  const known = [...entity.fields.keys(), ...entity.relations.keys(), ...entity.table.columns.map((c) => c.name)]
  throw new Mistake(`${author.at} is no field, column or relation of ${entity.name}.${nearestNames(name, known)}`)
}

function builtInCondition(
  p: Planning,
  entity: Entity,
  name: string,
  operand: unknown,
  author: Author,
): Filter | undefined {
  const items = () => {
    const list = [operand].flat()
    for (const item of list) refuseNull(item, `A value of ${author.at}`)
    return list
  }
  const { hierarchy } = entity
  switch (name) {
    case 'and':
    case 'or': {
      const parts = items().map((item) => filterOf(p, entity, item, author))
      return name === 'or' ? anyOf(p, parts) : junction('and', parts)
    }
    case 'not':
      return not(filterOf(p, entity, operand, author))
    case 'scopes':
      return junction(
        'and',
        items().map((scope) => scopeFilter(p, entity, String(scope), author)),
      )
    case IS_ROOT:
    case 'isRoot':
    case 'isLeaf': {
      if (!hierarchy) return undefined
      if (typeof operand !== 'boolean') throw badInput(`${author.at} must be true or false.`)
      if (!author.trusted && name !== IS_ROOT)
        p.access.require(entity, name === 'isLeaf' ? 'children' : hierarchy.graph ? 'parents' : 'parent')
      const filter = name === 'isLeaf' ? hasNone(p, hierarchy, 'children', author) : isRoot(p, hierarchy, author)
      return operand ? filter : not(filter)
    }
    default:
      return undefined
  }
}

function scopeFilter(p: Planning, entity: Entity, name: string, author: Author): Filter {
  if (Object.hasOwn(entity.scopes, name)) return filterOf(p, entity, entity.scopes[name], configured(name, author))
  throw new Mistake(`${entity.name} has no scope "${name}".${didYouMean(name, Object.keys(entity.scopes))}`)
}

export function isRoot(p: Planning, hierarchy: Hierarchy, author: Author): Filter {
  if (hierarchy.graph) return hasNone(p, hierarchy, 'parents', author)
  const { entity, key, parentKey } = hierarchy
  const isZero = (column: Column): Filter => ({
    kind: 'compare',
    term: columnTerm(column),
    op: '=',
    operand: p.param('0'),
  })
  const isZeroRoot = mayHaveZeroRoots(hierarchy)
    ? and(isZero(parentKey), not(exists(rootPath(wholeTable(entity), isZero(key)))))
    : FALSE
  return or(isNull(columnTerm(parentKey)), isZeroRoot)
}

function hasNone(p: Planning, hierarchy: Hierarchy, relation: string, author: Author): Filter {
  return not(exists(pathOf(p, hierarchyRelations(hierarchy).get(relation)!.routes[0]!, author)))
}

function exists(path: Path): Filter {
  return path.where === FALSE ? FALSE : { kind: 'exists', path: { ...path, dedupe: false } }
}

function relationFilter(p: Planning, relation: Relation, operand: unknown, author: Author): Filter {
  const routes = hopRoutes(relation)
  const matching = (route: Route, where: unknown, by: Author, negated = false): Path => {
    const filter = filterOf(p, lastStop(route).entity, where, by)
    return { ...pathOf(p, route, author), where: negated ? not(filter) : filter }
  }

  if (relation.polymorphic) {
    const entries = entriesOf(operand, author)
    const members = entries.length > 0 ? entries : routes.map((route) => [lastStop(route).entity.name, {}] as const)
    const filters = members.map(([type, where]) => {
      const by = inside(author, type)
      return exists(matching(memberRoute(routes, type, by), where, by))
    })
    return junction('or', filters)
  }
  const [route] = routes as [Route]
  if (relation.single) return exists(matching(route, operand, author))

  const given = Object.fromEntries(entriesOf(operand, author))
  const filters = Object.entries(given).map(([name, where]): Filter => {
    const by = inside(author, name)
    switch (name) {
      case 'some':
        return given.count ? TRUE : exists(matching(route, where, by))
      case 'none':
      case 'every':
        return not(exists(matching(route, where, by, name === 'every')))
      case 'count': {
        const path = matching(route, given.some ?? {}, inside(author, 'some'))
        const count: Term = { kind: 'aggregate', path, aggregate: { fn: 'count' } }
        if (!given.some || !isRecord(where) || Object.keys(where).length < 2)
          return operatorsFilter(p, count, where, by)
        // Each operator would state the path again, and with it every such count inside.
        const test = operatorsFilter(p, columnTerm(COUNTED), where, by)
        return test.kind === 'constant'
          ? test
          : { kind: 'compare', term: { ...count, test }, op: '=', operand: p.param('1') }
      }
      default:
        throw new Mistake(`${by.at}: a to-many relation takes some, none, every and count.`)
    }
  })
  return junction('and', filters)
}

export function memberRoute(routes: readonly Route[], type: string, { at }: Author): Route {
  const names = routes.map((route) => lastStop(route).entity.name)
  const route = routes[names.indexOf(type)]
  if (route) return route
  throw new Mistake(`${at} is no member of the relation.${nearestNames(type, names)}`)
}
