// @tree and @graph: their columns, and the relations that they add.

import { type ConstDirectiveNode, valueFromASTUntyped } from 'graphql'
import type { Column } from '../catalog.js'
import { didYouMean } from '../util/suggest.js'
import type { Entities } from './entities.js'
import { type Closure, type Entity, type Hierarchy, nextId, type Relation, type Route, type WalkJoin } from './model.js'
import { Mistake } from './problems.js'
import { requireSingleKey } from './relations/key-routes.js'
import { keyJoin, oneStep, stop, withLastStop } from './relations/routes.js'
import { columnValue, requireColumn, requireTable } from './values.js'

const ARGUMENTS: Record<string, string[]> = {
  tree: ['parentKey', 'key', 'path', 'separator', 'closure'],
  graph: ['edges', 'parentKey', 'childKey', 'key', 'pivot', 'closure', 'acyclic'],
}

export type HierarchyArguments = Partial<
  Record<'parentKey' | 'childKey' | 'key' | 'path' | 'separator' | 'closure' | 'edges' | 'pivot', string>
> & { acyclic?: boolean }

export function hierarchyArguments(directive: ConstDirectiveNode): HierarchyArguments {
  return Object.fromEntries(
    (directive.arguments ?? []).map(({ name, value }) => [name.value, valueFromASTUntyped(value) ?? undefined]),
  )
}

export function buildHierarchy(entities: Entities, entity: Entity, directive: ConstDirectiveNode): Hierarchy {
  const args = hierarchyArguments(directive)
  const known = ARGUMENTS[directive.name.value]!
  for (const [name, value] of Object.entries(args)) {
    const expected = name === 'acyclic' ? 'boolean' : 'string'
    if (!known.includes(name)) throw new Mistake(`There is no argument "${name}".${didYouMean(name, known)}`)
    if (value !== undefined && typeof value !== expected) throw new Mistake(`"${name}" must be a ${expected}.`)
  }
  const key = requireSingleKey(entity, args.key)
  const closure = args.closure === undefined ? undefined : closureOf(entities, args.closure)
  const common = { id: nextId(), entity, key, closure }

  if (directive.name.value === 'tree') {
    const parentKey = requireColumn(entity.table, args.parentKey ?? 'parent_id')
    return { ...common, parentKey, path: pathOf(entity, args), acyclic: true }
  }
  if (args.edges === undefined) throw new Mistake('The argument "edges" must name the table of edges.')
  const edges = entities.between(requireTable(entities.catalog, args.edges), args.pivot)
  const childKey = requireColumn(edges.table, args.childKey ?? 'child_id')
  const parentKey = requireColumn(edges.table, args.parentKey ?? 'parent_id')
  return { ...common, parentKey, graph: { edges, childKey, pivot: !!args.pivot }, acyclic: args.acyclic ?? false }
}

function pathOf(entity: Entity, { path, separator = '.' }: HierarchyArguments): Hierarchy['path'] {
  if (path === undefined) return undefined
  const column = requireColumn(entity.table, path)
  const isLtree = /\bltree$/.test(column.type.native)
  if (!isLtree && column.type.kind !== 'text' && column.type.kind !== 'any') {
    throw new Mistake(`The path column "${column.name}" must be text or ltree, not ${column.type.native}.`)
  }
  if (isLtree && separator !== '.') throw new Mistake('The separator of an ltree is always ".".')
  // A path is split by rewriting it as a JSON array, so the separator must not occur in JSON's own escapes.
  if (!/^[^\p{L}\d"'\\?\p{Cc}]+$/u.test(separator)) {
    throw new Mistake('The separator must be punctuation, other than a quote, a backslash or a question mark.')
  }
  return { column, separator }
}

function closureOf(entities: Entities, name: string): Closure {
  const table = requireTable(entities.catalog, name)
  return {
    entity: entities.between(table),
    ancestor: requireColumn(table, 'ancestor_id'),
    descendant: requireColumn(table, 'descendant_id'),
    depth: requireColumn(table, 'depth'),
  }
}

/** Many older trees mark a root with the parent key 0 instead of null. That holds as long as no row has the key 0. */
export function mayHaveZeroRoots({ entity, key, parentKey, graph }: Hierarchy): boolean {
  const isConstrained = entity.table.foreignKeys.some(({ columns }) => columns.includes(parentKey))
  const holdsZero = ({ type }: Column) => ['int', 'decimal', 'text', 'any'].includes(type.kind)
  return !graph && holdsZero(key) && holdsZero(parentKey) && (!isConstrained || parentKey.defaulted)
}

const added = new WeakMap<Hierarchy, Map<string, Relation>>()

/** The relations that the directive adds to the type, by name. */
export function hierarchyRelations(hierarchy: Hierarchy | undefined): ReadonlyMap<string, Relation> {
  if (!hierarchy) return new Map()
  if (!added.has(hierarchy)) added.set(hierarchy, relationsOf(hierarchy))
  return added.get(hierarchy)!
}

function relationsOf(hierarchy: Hierarchy): Map<string, Relation> {
  const { entity, graph } = hierarchy
  const key = [columnValue(hierarchy.key)]
  const parentKey = [columnValue(hierarchy.parentKey)]
  const relations = new Map<string, Relation>()
  const add = (name: string, route: Route, more: Partial<Relation>, withSelf?: Route) => {
    const relation: Relation = { name, routes: [route], polymorphic: false, single: false, batch: false, ...more }
    const self = withSelf && { ...relation, name: `${name}AndSelf`, routes: [withSelf], writable: undefined }
    relations.set(name, { ...relation, withSelf: self })
  }
  const walk = (direction: WalkJoin['direction'], includeSelf: boolean, maxDepth?: number) =>
    oneStep(entity, { kind: 'walk', hierarchy, direction, includeSelf, maxDepth }, stop(entity))

  if (graph) {
    const childKey = [columnValue(graph.childKey)]
    const edge = (near: typeof key, far: typeof key): Route => ({
      from: stop(entity),
      steps: [
        { join: keyJoin(key, near), to: stop(graph.edges, { as: graph.pivot ? 'pivot' : undefined }) },
        { join: keyJoin(far, key), to: stop(entity) },
      ],
    })
    add('parents', edge(childKey, parentKey), { writable: 'junction' }, walk('up', true, 1))
    add('children', edge(parentKey, childKey), { writable: 'junction' }, walk('down', true, 1))
  } else {
    add('parent', oneStep(entity, keyJoin(parentKey, key), stop(entity)), { single: true, writable: 'owner' })
    add(
      'children',
      oneStep(entity, keyJoin(key, parentKey), stop(entity)),
      { writable: 'owned' },
      walk('down', true, 1),
    )
  }
  add('ancestors', walk('up', false), { walk: true }, walk('up', true))
  add('descendants', walk('down', false), { walk: true }, walk('down', true))
  if (graph) return relations

  const siblings = (includeSelf: boolean) =>
    oneStep(entity, { id: nextId(), kind: 'siblings', hierarchy, includeSelf }, stop(entity))
  const root = (includeSelf: boolean) => withLastStop(walk('up', includeSelf), () => ({ where: [{ [IS_ROOT]: true }] }))
  add('siblings', siblings(false), {}, siblings(true))
  add('bloodline', walk('both', true), { walk: true })
  add('rootAncestor', root(false), { single: true }, root(true))
  return relations
}

/** `isRoot`, under a name that no field of the user's can hide. */
export const IS_ROOT = '@isRoot'
