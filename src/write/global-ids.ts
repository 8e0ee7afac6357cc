// Under `relay`, a mutation's arguments get plain keys before any rule or hook sees them.
import { badInput, quoted } from '../errors.js'
import type { Entity, Relation } from '../model/model.js'
import { lastStop, targetOf } from '../model/relations/routes.js'
import type { Arguments } from '../plan/selection.js'
import { keyOfGlobalId, NO_KEY } from '../values/global-id.js'
import { notFound } from './find.js'

type Convert = (value: unknown, at: string, name: string) => unknown

/** Converts each member of an object, or of each object in a list. */
function mapMembers(value: unknown, at: string, convert: Convert): unknown {
  if (Array.isArray(value)) return value.map((item, i) => mapMembers(item, `${at}.${i}`, convert))
  if (typeof value !== 'object' || value === null) return value
  const entries = Object.entries(value).map(([name, part]) => [name, convert(part, at ? `${at}.${name}` : name, name)])
  return Object.assign(Object.create(null), Object.fromEntries(entries))
}

export function withPlainKeys(entity: Entity, args: Arguments, field: string): Arguments {
  return mapMembers(args, '', (value, at, name) =>
    name === 'id' ? key(entity, value, field) : name === 'input' || name === 'inputs' ? row(entity, value, at) : value,
  ) as Arguments
}

function key(entity: Entity, id: unknown, at: string, refusal = notFound): unknown {
  if (Array.isArray(id)) return id.map((item) => key(entity, item, at))
  const type = entity.fields.get('id')?.globalId
  const plain = type ? keyOfGlobalId(type, id) : id
  if (plain === NO_KEY) throw refusal(entity, id, at)
  return plain
}

function row(entity: Entity, input: unknown, place: string): unknown {
  return mapMembers(input, place, (value, at, name) => {
    const relation = entity.relations.get(name)
    if (relation) return relation.polymorphic ? member(relation, value, at) : changes(targetOf(relation), value, at)
    return name === 'id'
      ? key(entity, value, at, () => badInput(`${at}: ${quoted(value)} is no id of a ${entity.name}.`))
      : value
  })
}

function member({ routes }: Relation, input: unknown, place: string): unknown {
  return mapMembers(input, place, (value, at, name) => {
    const entity = routes.map((route) => lastStop(route).entity).find((one) => one.name === name)
    return entity ? changes(entity, value, at) : value
  })
}

/** A relation's input, or one of the links or updates in it. */
function changes(target: Entity, input: unknown, place: string): unknown {
  return mapMembers(input, place, (value, at, name) => {
    if (['id', 'connect', 'delete'].includes(name)) return key(target, value, at)
    if (['create', 'firstOrCreate', 'input'].includes(name)) return row(target, value, at)
    return name === 'pivot' ? value : changes(target, value, at)
  })
}
