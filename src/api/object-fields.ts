// The fields of the user's object types: what each is bound to, and the arguments and siblings that it gains.

import type { Config, QueryConfig } from '../config/types.js'
import { functionOf, usableFields } from '../model/fields.js'
import type { Entity, Relation } from '../model/model.js'
import type { Problems } from '../model/problems.js'
import { targetOf } from '../model/relations/routes.js'
import { resolverOf } from '../model/resolvers.js'
import { listDepthOf, type SdlObject, typeNameOf } from '../model/sdl.js'
import { didYouMean } from '../util/suggest.js'
import { aggregateType, fieldEnumType, groupType } from './aggregates.js'
import { argumentsFor, subtreeArguments } from './arguments.js'
import { distinct, type FieldNode, field, type InputNode } from './ast.js'
import type { Role, Use } from './bindings.js'
import { plainConnectionType, relationConnectionType, walkConnectionType } from './connections.js'
import type { Generated } from './generated.js'

const HIERARCHY_FIELDS: Record<string, string> = {
  parent: 'The row above it.',
  parents: 'The rows with an edge to it.',
  children: 'The rows directly below it.',
  ancestors: 'The rows above it, at any distance.',
  descendants: 'The rows below it, at any distance.',
  siblings: 'The other rows with its parent. Roots are siblings of each other.',
  bloodline: 'Its ancestors, itself and its descendants.',
  rootAncestor: 'The root above it; null for a root.',
}

interface Bound {
  readonly node: FieldNode
  readonly role?: Role
  /** For a sibling field: the list that it belongs to. */
  readonly list?: RowsField
}

type Report = (node: InputNode, message: string) => void

/** A planned field that gives rows. */
interface RowsField {
  readonly node: FieldNode
  readonly entity: Entity
  readonly owner?: Entity
  readonly relation?: Relation
  readonly query?: QueryConfig
}

export function objectFields(g: Generated, object: SdlObject, config: Config, problems: Problems): FieldNode[] {
  const type = object.name.value
  const owner = g.model.entities.get(type)
  const bound = new Map<string, Bound>()
  const planned: RowsField[] = []
  const { queries = {} } = config

  for (const node of object.fields) {
    const name = node.name.value
    const relation = owner?.relations.get(name)
    const root = type === g.model.sdl.roots.query ? g.model.entities.get(typeNameOf(node.type)) : undefined
    g.scalar(typeNameOf(node.type))
    bound.set(name, { node })
    const resolver = resolverOf(config, type, name)
    if (resolver) bound.set(name, { node, role: { kind: 'resolver', resolver } })
    else if (owner?.fields.has(name)) bound.set(name, { node, role: { kind: 'column' } })
    else if (owner?.references.has(name)) bound.set(name, { node, role: { kind: 'reference' } })
    else if (g.model.external.has(type)) bound.set(name, { node, role: { kind: 'part' } })
    else if (relation) planned.push({ node, entity: targetOf(relation), owner, relation })
    else if (root) planned.push({ node, entity: root, query: Object.hasOwn(queries, name) ? queries[name] : undefined })
  }
  for (const [name, relation] of owner?.relations ?? []) {
    if (bound.has(name)) continue
    const entity = targetOf(relation)
    const node = field(name, relation.single ? entity.name : `[${entity.name}!]!`, HIERARCHY_FIELDS[name])
    bound.set(name, { node })
    planned.push({ node, entity, owner, relation })
  }

  const reportOn =
    (field: FieldNode): Report =>
    (node, message) =>
      problems.add(node, `${type}.${field.name.value} ${message}`)
  const generated = planned.map((one) => withSiblings(g, one, reportOn(one.node)))
  const siblings = new Map(generated.map(([own, ...rest]) => [own!.node.name.value, rest]))
  for (const [own] of generated) bound.set(own!.node.name.value, own!)
  const subtree = owner?.hierarchy && subtreeField(g, owner)

  const fields = new Map<string, Bound>()
  const offered = new Map(
    [...generated.flatMap(([, ...rest]) => rest), ...(subtree ? [subtree] : [])].map((one) => [
      one.node.name.value,
      one,
    ]),
  )
  for (const [name, own] of bound) {
    // A declaration with nothing behind it redeclares a generated field, to describe it or to default an argument.
    const redeclared = own.role ? undefined : offered.get(name)
    fields.set(name, redeclared ? redeclare(redeclared, own.node, reportOn(own.node)) : own)
    if (redeclared && typeNameOf(own.node.type) !== typeNameOf(redeclared.node.type)) {
      problems.add(
        own.node,
        `${type}.${name} has no resolver, so it must be of the type ${typeNameOf(redeclared.node.type)}.`,
      )
    } else if (
      !own.role &&
      !redeclared &&
      /(Count|Aggregate|Groups|Connection|Tree|Subgraph)$/.test(name) &&
      siblings.has(name.replace(/[A-Z][a-z]+$/, ''))
    ) {
      problems.add(own.node, `${type}.${name} has no resolver, and is not generated for this list.`)
    }
    for (const sibling of siblings.get(name) ?? []) {
      if (!bound.has(sibling.node.name.value)) fields.set(sibling.node.name.value, sibling)
    }
  }
  if (subtree && !fields.has('subtree')) fields.set('subtree', subtree)
  for (const [name, { role }] of fields) if (role) g.bindings.add(type, name, role)
  return [...fields.values()].map(({ node }) => node)
}

function withArguments(node: FieldNode, more: readonly InputNode[]): FieldNode {
  return { ...node, arguments: distinct([...(node.arguments ?? []), ...more]) }
}

function redeclare({ node: offered, role, list }: Bound, node: FieldNode, report: Report): Bound {
  const added = (node.arguments ?? []).filter(
    (arg) => !offered.arguments!.some((other) => other.name.value === arg.name.value),
  )
  const merged = withArguments(node, offered.arguments!)
  if (!list || !role || !('equalities' in role)) {
    for (const arg of added) report(arg, `has no resolver, so its argument "${arg.name.value}" would have no effect.`)
    return { node: merged, role }
  }
  if (role.parameters) {
    return { node: merged, role: { ...role, parameters: [...role.parameters, ...added.map((arg) => arg.name.value)] } }
  }
  const names = equalitiesOf({ ...list, node }, offered.arguments!, report)
    .filter((arg) => added.includes(arg))
    .map((arg) => arg.name.value)
  return { node: merged, role: { ...role, equalities: [...role.equalities, ...names] } }
}

/** The declared arguments that name a field. Any other must be one of those that the field gains. */
function equalitiesOf({ node, entity, relation }: RowsField, own: readonly InputNode[], report: Report): InputNode[] {
  const declared = node.arguments ?? []
  const usable = declared.length > 0 ? usableFields(entity).map((one) => one.name) : []
  const equalities = declared.filter((arg) => !relation?.polymorphic && usable.includes(arg.name.value))
  for (const arg of declared) {
    const twin = own.find((other) => other.name.value === arg.name.value)
    if (equalities.includes(arg) || (twin && typeNameOf(twin.type) === typeNameOf(arg.type))) continue
    const hint = didYouMean(arg.name.value, [...entity.fields.keys(), ...own.map((other) => other.name.value)])
    const reason = twin
      ? `must be of the type ${typeNameOf(twin.type)}.`
      : `names no field of ${entity.name}, so it would have no effect.${hint}`
    report(arg, `has no resolver, and its argument "${arg.name.value}" ${reason}`)
  }
  return equalities
}

/** The declared arguments that are not a generated one, repeated to describe it or to give it a default. */
function beside(declared: readonly InputNode[], generated: readonly InputNode[]): InputNode[] {
  const isRepeated = ({ name, type }: InputNode) =>
    generated.some((twin) => twin.name.value === name.value && typeNameOf(twin.type) === typeNameOf(type))
  return declared.filter((arg) => !isRepeated(arg))
}

/** The field itself, then its siblings. */
function withSiblings(g: Generated, list: RowsField, report: Report): Bound[] {
  const { node, entity, owner, relation, query } = list
  const name = node.name.value
  const isList = listDepthOf(node.type) > 0
  const own = argumentsFor(g, isList ? 'list' : 'one', entity, relation)
  const hasFunction = Boolean(query ?? (relation && functionOf(relation)))
  // Each sibling takes these too.
  const declared = hasFunction ? beside(node.arguments ?? [], own) : equalitiesOf(list, own, report)
  const roleFor = (use: Use): Role => {
    const names = (hasFunction ? beside(declared, argumentsFor(g, use, entity, relation)) : declared).map(
      (arg) => arg.name.value,
    )
    const common = hasFunction ? { use, equalities: [], parameters: names } : { use, equalities: names }
    return relation
      ? { kind: 'relation', relation: name, ...common }
      : { kind: 'root', entity, query, family: name, ...common }
  }
  const fields: Bound[] = [{ node: withArguments(node, own), role: roleFor(isList ? 'list' : 'one') }]
  if (!isList) return fields

  const add = (suffix: string, use: Use, type: string, description: string) => {
    const args = distinct([...declared, ...argumentsFor(g, use, entity, relation)])
    fields.push({ node: field(name + suffix, type, description, args), role: roleFor(use), list })
  }
  add('Count', 'count', 'Int!', `The number of \`${name}\`.`)
  if (entity.generate.aggregates) {
    add('Aggregate', 'aggregate', `${aggregateType(g, entity)}!`, `Sums, averages and extremes of \`${name}\`.`)
    const group = groupType(g, entity)
    if (group)
      add(
        'Groups',
        'groups',
        `[${group}!]!`,
        `Aggregates of \`${name}\` for each value of some fields, ordered by those.`,
      )
  }
  // Rows without a key may be equal, and a cursor between two of them would skip one.
  if (entity.generate.connections && entity.key.length > 0) {
    const type = relation ? relationConnectionType(g, owner!, relation) : plainConnectionType(g, entity)
    add('Connection', 'connection', `${type}!`, `\`${name}\`, in pages with cursors.`)
  }
  if (!relation && entity.hierarchy) {
    const description = `Walks down from some of \`${name}\`, by default from the roots.`
    add(entity.hierarchy.graph ? 'Subgraph' : 'Tree', 'walk', `${walkConnectionType(g, entity)}!`, description)
  }
  return fields
}

function subtreeField(g: Generated, entity: Entity): Bound | undefined {
  const fields = fieldEnumType(g, entity)
  if (!fields) return undefined
  const description = 'The row with its `children`, nested to any depth. A row at `maxDepth` has no `children` key.'
  return {
    node: field('subtree', `${g.scalar('JSON')}!`, description, subtreeArguments(g, entity, fields)),
    role: { kind: 'subtree' },
  }
}
