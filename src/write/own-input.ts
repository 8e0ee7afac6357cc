// The inputs of `tx.create` and `tx.update` do not pass through GraphQL's validation, so their form is checked here.
import { badInput, quoted } from '../errors.js'
import type { Entity, Relation } from '../model/model.js'
import { lastStop, targetOf } from '../model/relations/routes.js'
import { isWritable, nestedWriteOf, pivotFields, writableFields, writableRelations } from '../model/writable.js'
import { isRecord } from '../util/is-record.js'
import { didYouMean } from '../util/suggest.js'
import { storedEnum } from './changes.js'
import type { Input } from './rows.js'

type Check = (value: unknown, at: string) => unknown

const asGiven: Check = (value) => value

/** An object with only these keys. Those that are undefined are dropped, as unset variables are. */
function object(checks: Record<string, Check>, required: readonly string[] = []) {
  return (value: unknown, at: string): Input => {
    if (!isRecord(value)) throw badInput(`${at} must be an object, not ${quoted(value)}.`)
    const missing = required.find((name) => value[name] === undefined || value[name] === null)
    if (missing) throw badInput(`${at} needs ${missing}.`)
    const entries = Object.entries(value).filter(([, part]) => part !== undefined)
    return Object.fromEntries(
      entries.map(([name, part]) => {
        if (!Object.hasOwn(checks, name))
          throw badInput(`${at} has no "${name}" to write.${didYouMean(name, Object.keys(checks))}`)
        return [name, part === null ? null : checks[name]!(part, `${at}.${name}`)]
      }),
    )
  }
}

function list(check: Check): Check {
  return (value, at) => (Array.isArray(value) ? value : [value]).map((item, i) => check(item, `${at}.${i}`))
}

/** With `trusted`, it may also name a column that the SDL does not have. */
export function checkedInput(
  entity: Entity,
  action: 'create' | 'update',
  input: unknown,
  at: string,
  trusted = false,
): Input {
  const hidden = trusted && isRecord(input) ? Object.keys(input).flatMap((name) => entity.findField(name) ?? []) : []
  const fields = [...writableFields(entity, action), ...hidden.filter((field) => isWritable(entity, field, action))]
  return object({
    ...Object.fromEntries(fields.map((field) => [field.name, (value: unknown) => storedEnum(field, value)])),
    ...Object.fromEntries(
      writableRelations(entity).map((relation) => [
        relation.name,
        (value: unknown, place: string) => nested(relation)(value, place),
      ]),
    ),
  })(input, at)
}

function row(entity: Entity, action: 'create' | 'update'): Check {
  return (value, at) => checkedInput(entity, action, value, at)
}

function toOne(target: Entity): Check {
  return object({
    connect: asGiven,
    disconnect: asGiven,
    create: row(target, 'create'),
    firstOrCreate: row(target, 'create'),
  })
}

function nested(relation: Relation): Check {
  const target = targetOf(relation)
  if (relation.polymorphic) {
    const members = relation.routes.map((route) => lastStop(route).entity)
    return object({ ...Object.fromEntries(members.map((member) => [member.name, toOne(member)])), disconnect: asGiven })
  }
  if (relation.single) return toOne(target)
  if (nestedWriteOf(relation) === 'hasMany') {
    const update = list(object({ id: asGiven, input: row(target, 'update') }, ['id', 'input']))
    return object({ create: list(row(target, 'create')), update, connect: list(asGiven), delete: list(asGiven) })
  }
  const pivot = pivotFields(relation.routes[0]!).map((field) => [
    field.name,
    (value: unknown) => storedEnum(field, value),
  ])
  const links = list(
    object({ id: asGiven, firstOrCreate: row(target, 'create'), pivot: object(Object.fromEntries(pivot)) }),
  )
  return object({ attach: links, detach: links, sync: links, toggle: links })
}
