// Reads the declarations of world.ts: as lookups for the oracle, and as a config for the gateway.
import * as exported from 'graphql-joinery'
import { unions } from './world.js'

export const snake = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)
export const keyOf = (type) => type.key ?? ['id']
export const scalarOf = (type, field) => type.fields[field].replace('!', '')
export const rowTypes = (types) => Object.keys(types).filter((name) => !types[name].isPivot)

const helpers = { ...exported }
const WALKS = ['ancestors', 'descendants', 'bloodline']

/** A type's relations by name, as `{ kind, subject, target, targets, single, options }`, its directive's included. */
export function relationsOf(types, name) {
  const { relations = {}, tree, graph } = types[name]
  const declared = Object.entries(relations).map(([field, [type, kind, ...rest]]) => {
    const target = type.replace(/[[\]]/g, '')
    const options = kind === 'morphTo' ? rest[0] : rest[kind === 'joinOn' ? 2 : 1]
    const subject = kind === 'morphTo' ? undefined : rest[0]
    const targets = unions[target] ?? [target]
    return [field, { kind, subject, target, targets, single: type === target, options: options ?? {} }]
  })
  const added = [
    ...(tree || graph ? ['children', 'ancestors', 'descendants'] : []),
    ...(tree ? ['parent', 'siblings', 'bloodline', 'rootAncestor'] : []),
    ...(graph ? ['parents'] : []),
  ].map((field) => {
    const single = field === 'parent' || field === 'rootAncestor'
    const isWalk = WALKS.includes(field)
    const options = graph && !isWalk ? { pivot: graph.pivot } : {}
    return [field, { kind: 'hierarchy', subject: field, target: name, targets: [name], single, isWalk, options }]
  })
  return Object.fromEntries([...declared, ...added])
}

/** The rows that sit on the edges of a relation's connection, as `{ name: type }`. */
export function edgeRowsOf(types, owner, { kind, subject, options }) {
  if (options.pivot) return { pivot: options.pivot }
  if (kind === 'reverse') {
    const [type, name] = subject.split('.')
    const forwards = relationsOf(types, type)[name]
    return forwards.single || forwards.options.pivot === undefined ? {} : { pivot: forwards.options.pivot }
  }
  const named = {}
  let type = owner
  for (const hop of kind === 'through' && subject.some((step) => step.as) ? subject : []) {
    type = relationsOf(types, type)[hop.relation ?? hop].target
    if (hop.as) named[hop.as] = type
  }
  return named
}

/** Each type's root list has its table's name. With `strategy`, every declared relation gets it. */
export function configOf(types, strategy) {
  const roots = rowTypes(types).map((name) => `${types[name].table}: [${name}!]!`)
  const typeDefs = [
    `type Query { ${roots.join(' ')} post(id: ID!): Post  shelf(region: String!, slot: Int!): Shelf }`,
    ...Object.entries(unions).map(([name, members]) => `union ${name} = ${members.join(' | ')}`),
    ...Object.entries(types).map(([name, type]) => definitionOf(name, type)),
  ].join('\n')
  const mapped = Object.keys(types).filter((name) => types[name].table)
  return { typeDefs, types: Object.fromEntries(mapped.map((name) => [name, typeConfigOf(types, name, strategy)])) }
}

function definitionOf(name, { fields, relations = {}, tree, graph }) {
  const directive = tree ? '@tree' : graph ? `@graph(edges: "${graph.edges}", pivot: "${graph.pivot}")` : ''
  const lines = [
    ...Object.entries(fields).map(([field, type]) => `${field}: ${type}`),
    ...Object.entries(relations).map(([field, [type]]) => `${field}: ${type.replace(']', '!]!')}`),
  ]
  return `type ${name} ${directive} { ${lines.join(' ')} }`
}

function typeConfigOf(types, name, strategy) {
  const { table, columns, softDelete, morphName, scopes, showWhen, computed = {}, relations = {} } = types[name]
  const described = relationsOf(types, name)
  const declare = ([field, [, kind, ...rest]]) => {
    const leading = rest.slice(0, { morphTo: 0, joinOn: 2 }[kind] ?? 1)
    return [field, helpers[kind](...leading, { ...described[field].options, ...(strategy && { strategy }) })]
  }
  return {
    table,
    columns,
    softDelete,
    morphName,
    scopes,
    showWhen,
    computed: Object.fromEntries(Object.entries(computed).map(([field, [inSql]]) => [field, inSql])),
    relations: Object.fromEntries(Object.entries(relations).map(declare)),
    policy: (context) => context?.policies?.[name] ?? true,
  }
}
