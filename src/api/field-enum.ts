import { usableFields } from '../model/fields.js'
import type { Entity, Field } from '../model/model.js'
import { snakeCase } from '../model/names.js'

const known = new WeakMap<Entity, Map<string, Field>>()

/** The values of the enum `TField`, and the fields that they name. */
export function fieldByConstant(entity: Entity): ReadonlyMap<string, Field> {
  let fields = known.get(entity)
  if (!fields) {
    fields = new Map()
    for (const field of usableFields(entity)) {
      if (field.scalar === 'Object') continue
      let constant = snakeCase(field.name)
        .toUpperCase()
        .replace(/^(?=\d|$)/, '_')
      while (fields.has(constant)) constant += '_'
      fields.set(constant, field)
    }
    known.set(entity, fields)
  }
  return fields
}
