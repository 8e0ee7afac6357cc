// graphql-js 16 reads an input's fields without asking whether they are its own, so a column named `constructor` or
// `valueOf` would find a function in every variable that leaves it out.

import type { Model } from '../model/model.js'
import { isRecord } from '../util/is-record.js'

export function hasInheritedNames({ allEntities }: Model): boolean {
  return allEntities.some(({ fields, relations }) => [...fields.keys(), ...relations.keys()].some((name) => name in {}))
}

/** A copy whose plain objects inherit nothing. */
export function bare<T>(value: T): T {
  if (Array.isArray(value)) return value.map(bare) as T
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value
  const copy = Object.create(null)
  for (const [name, member] of Object.entries(value)) copy[name] = bare(member)
  return copy
}
