// The rows in memory, with filters and orders as loops over them.
import { relationsOf } from './describe.js'
import { neighbours } from './hierarchy.js'
import { related } from './relations.js'
import { comparable, compareIn, compareLists, keyValues, measure, passes, stored } from './values.js'

/** A row travels as an entry: `{ type, row }`, with whatever else the way to it adds. */
export class Store {
  constructor(types, tables) {
    this.types = types
    this.tables = tables
    this.relations = Object.fromEntries(Object.keys(types).map((name) => [name, relationsOf(types, name)]))
  }

  all(type) {
    return this.tables[this.types[type].table].rows.map((row) => ({ type, row }))
  }

  isVisible({ type, row }, trashed = 'WITHOUT') {
    const column = this.types[type].softDelete
    return !column || trashed === 'WITH' || (row[column] !== null) === (trashed === 'ONLY')
  }

  key({ type, row }) {
    return keyValues(this.types[type], row)
  }

  value({ type, row }, field) {
    return comparable(this.types[type], field, stored(this.types[type], row, field))
  }

  matches(entry, where) {
    return Object.entries(where ?? {}).every(([name, condition]) => this.#holds(entry, name, condition))
  }

  #holds(entry, name, condition) {
    const type = this.types[entry.type]
    if (name === 'and') return condition.every((part) => this.matches(entry, part))
    if (name === 'or') return condition.some((part) => this.matches(entry, part))
    if (name === 'not') return !this.matches(entry, condition)
    if (name === 'scopes') return condition.every((scope) => this.matches(entry, type.scopes[scope]))
    if (name === 'isLeaf') return this.#hasNo(entry, 'down') === condition
    if (name === 'isRoot') return (type.tree ? entry.row.parent_id === null : this.#hasNo(entry, 'up')) === condition

    const relation = this.relations[entry.type][name]
    if (!relation) return passes(this.value(entry, name), condition, (operand) => comparable(type, name, operand))
    const others = once(related(this, entry, name))
    if (relation.targets.length > 1)
      return others.some((other) => condition[other.type] && this.matches(other, condition[other.type]))
    if (relation.single) return others.some((other) => this.matches(other, condition))
    const { some, none, every, count } = condition
    const counted = (where) => others.filter((other) => this.matches(other, where)).length
    return (
      (count ? passes(counted(some), count) : !some || counted(some) > 0) &&
      (!none || counted(none) === 0) &&
      (!every || counted(every) === others.length)
    )
  }

  #hasNo(entry, direction) {
    return !neighbours(this, entry, direction).some((other) => this.isVisible(other))
  }

  /** Compares entries by `orderBy`, then by key. */
  comparator(orderBy) {
    return (a, b) => {
      for (const key of orderBy ?? []) {
        const order = compareIn(directionOf(key), this.#sortValue(a, key), this.#sortValue(b, key))
        if (order) return order
      }
      return compareLists(this.key(a), this.key(b))
    }
  }

  #sortValue(entry, key) {
    if (!entry) return null
    const [[name, inner]] = Object.entries(key)
    const relation = this.relations[entry.type][name]
    if (!relation) return this.value(entry, name)
    const others = once(related(this, entry, name))
    const [[part, rest]] = Object.entries(inner)
    if (relation.targets.length > 1) return others[0]?.type === part ? this.#sortValue(others[0], rest) : null
    if (relation.single) return this.#sortValue(others[0], inner)
    if (part === 'count') return others.length
    const type = this.types[relation.target]
    const [field] = Object.keys(rest)
    const rows = others.map(({ row }) => row)
    const value = measure(type, rows, part, field)
    return part === 'avg' ? value : comparable(type, field, value)
  }
}

const directionOf = (key) => (typeof key === 'string' ? key : directionOf(Object.values(key)[0]))

/** The first entry of each row. */
export function once(entries) {
  const seen = new Set()
  return entries.filter(({ row }) => !seen.has(row) && seen.add(row))
}
