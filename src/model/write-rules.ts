// Binds the object form of `mutations`.
import { type Column, isNumber } from '../catalog.js'
import type { InputRule, WriteRules } from '../config/write-rules.js'
import { isRecord } from '../util/is-record.js'
import { didYouMean } from '../util/suggest.js'
import type { Draft, Entities } from './entities.js'
import { isNumeric, plainField } from './fields.js'
import type { ArrayJoin, Entity, Field, Model, Relation, Value, WriteRule } from './model.js'
import { snakeCase } from './names.js'
import { Mistake } from './problems.js'
import { sdlField } from './sdl.js'
import { columnOf, columnValue, findColumn, requireColumn } from './values.js'
import { inputsOf, nestedWriteOf, ownKeysOf, pairsOf, writableFields, writableRelations } from './writable.js'

type Action = 'create' | 'update'

export function bindWriteRules(entities: Entities, entity: Draft): void {
  const { mutations } = entity.config
  if (!isRecord(mutations)) return
  const rules = [...entity.mutations].map((kind): [string, WriteRule] => {
    const given = (mutations as WriteRules)[kind]
    const rule = (given === true ? {} : given) as InputRule
    if (kind === 'delete') return [kind, { ...rule, fields: new Set(), set: new Map() }]
    const set = bindSet(entities, entity, kind, rule)
    return [kind, { ...rule, set, fields: bindInputFields(entities, entity, kind, rule, set) }]
  })
  entity.rules = Object.fromEntries(rules)
}

function bindSet({ problems, catalog }: Entities, entity: Entity, action: Action, rule: InputRule): WriteRule['set'] {
  const { table, hierarchy } = entity
  const fields = [...entity.fields.values()]
  const entries = Object.entries(rule.set ?? {}).map(([name, value]) =>
    problems.attempt(['types', entity.name, 'mutations', action, 'set', name], '', () => {
      const column = findColumn(table, name) ?? columnOf(entity.fields.get(name)?.stored) ?? requireColumn(table, name)
      if (column.generated || column === hierarchy?.path?.column)
        throw new Mistake('is a column that cannot be written.')
      if (action === 'update' && entity.key.includes(column))
        throw new Mistake('is a part of the key, which never changes.')
      const field = fields.find(({ stored }) => columnOf(stored) === column)
      return [column, { field: field ?? plainField(name, columnValue(column), catalog.engine), value }] as const
    }),
  )
  return new Map(entries.filter((entry) => entry !== undefined))
}

function bindInputFields(
  { problems, sdl }: Entities,
  entity: Entity,
  action: Action,
  rule: InputRule,
  set: WriteRule['set'],
): Set<string> {
  const members = [...writableFields(entity, action), ...writableRelations(entity)]
  const names = members.map(({ name }) => name)
  for (const name of rule.fields ?? []) {
    if (names.includes(name)) continue
    const exists = sdlField(sdl, entity.name, name) || entity.relations.has(name)
    const reason = exists
      ? `which ${action} cannot write: it is a key, not stored, or a relation to a type without mutations.`
      : `which is no field of ${entity.name}.${didYouMean(name, names)}`
    problems.add(['types', entity.name, 'mutations', action, 'fields'], `names "${name}", ${reason}`)
  }
  const isSet = (place: Value | ArrayJoin['array']) => 'column' in place && set.has(place.column)
  const isGeneratedKey = (column?: Column) =>
    !!column && entity.key.includes(column) && (column.autoIncrement || (column.defaulted && entity.key.length === 1))
  const isOffered = (member: Field | Relation) => {
    const places = placesWrittenBy(member)
    if (places.length > 0 && places.every(isSet)) return false
    if (rule.fields) return rule.fields.includes(member.name)
    return 'routes' in member ? member.single : !isGeneratedKey(columnOf(member.stored))
  }
  return new Set(members.filter(isOffered).map(({ name }) => name))
}

/** The places in its own row that a part of an input writes. */
export function placesWrittenBy(member: Field | Relation): (Value | ArrayJoin['array'])[] {
  return 'routes' in member ? ownKeysOf(member) : [member.stored!]
}

/** The parts of a create's input that give a column its value. */
export function inputsFor(entity: Entity, column: Column): (Field | Relation)[] {
  const { fields, relations } = inputsOf(entity, 'create')
  return [...fields, ...relations.filter((relation) => nestedWriteOf(relation) === 'toOne')].filter((member) =>
    placesWrittenBy(member).some((place) => 'kind' in place && columnOf(place) === column),
  )
}

/** The unique keys that a create's input and `set` can fill, by their names in an upsert's `by`. */
export function fillableKeys(entity: Entity): Map<string, readonly Column[]> {
  const keys = new Map<string, readonly Column[]>()
  const set = entity.rules?.create?.set
  for (const key of entity.table.uniqueKeys) {
    if (!set || !key.every((column) => set.has(column) || inputsFor(entity, column).length > 0)) continue
    if (
      [...keys.values()].some((known) => known.length === key.length && known.every((column, i) => column === key[i]))
    )
      continue
    let name = key
      .map((column) => snakeCase(column.name))
      .join('_')
      .toUpperCase()
      .replace(/\W/g, '_')
      .replace(/^_*(?=[\d_]|$)/, 'KEY_')
    while (keys.has(name)) name += '_'
    keys.set(name, key)
  }
  return keys
}

/** The numbers that `increment` may add to. Without a row lock, a concurrent addition could be lost. */
export function incrementableFields(model: Pick<Model, 'knownRelations'>, entity: Entity): Field[] {
  const { table } = entity
  if (!entity.rules?.update || (table.view && table.unlockable)) return []
  const joined = model
    .knownRelations()
    .filter(({ writable }) => writable === 'owner' || writable === 'owned')
    .flatMap(({ routes }) => routes.flatMap((route) => pairsOf(route).flat()))
  const keys = [
    ...table.foreignKeys.flatMap(({ columns }) => columns),
    ...joined.map(columnOf),
    entity.hierarchy?.parentKey,
  ]
  return inputsOf(entity, 'update').fields.filter((field) => {
    const column = columnOf(field.stored)
    return column && isNumeric(field) && isNumber(field.stored!.type) && !keys.includes(column)
  })
}

/** The operations that every reader of a type with a `policy` may perform on each row that they see. */
export function unguardedWrites({ policy, mutations, rules }: Entity): string[] {
  return [...(policy ? mutations : [])].filter((kind) => {
    const rule = rules?.[kind]
    return !rule?.policy && !(kind === 'create' && rule && (rule.set.size > 0 || rule.before))
  })
}
