// Random filters, orders and other arguments, with operands that the rows hold or just miss.
import { getNamedType, isEnumType } from 'graphql'
import { scalarOf, snake } from './describe.js'
import { served, stored } from './values.js'

const DIRECTIONS = ['ASC', 'DESC', 'ASC_NULLS_FIRST', 'DESC_NULLS_FIRST']
const COMPARISONS = ['eq', 'neq', 'gt', 'gte', 'lt', 'lte']
const MISSES = {
  ID: '8',
  Int: 2,
  BigInt: '9007199254740991',
  Float: 0.75,
  Decimal: '0.205',
  String: 'an',
  Boolean: true,
  Date: '2024-03-02',
  DateTime: '2024-03-01T08:15:00.000002Z',
}
const PATTERNS = ['a%', 'A%', '%t', '_nt', 'a_t', 'a\\_t', '%\\%', '%\\\\%', '%', '', '%E%', '_lan', 'l%']
const PARTS = ['a', 'A', 'nt', '%', '_', '\\', '"', "'", 'é', '', 'li', '*', '?', '[a]']

export class Arguments {
  /** `budget` is the number of relations that may be used, which keeps a query inside every engine's limits. */
  constructor(store, dice, budget) {
    this.store = store
    this.dice = dice
    this.budget = budget
  }

  /** One of the type's relations as `[name, relation]`, if the dice and the budget allow. */
  relation(type, odds) {
    const relations = Object.entries(this.store.relations[type])
    if (relations.length === 0 || this.budget <= 0 || !this.dice.chance(odds)) return undefined
    this.budget--
    return this.dice.pick(relations)
  }

  /** The type's fields; for an aggregate function, those that it takes. */
  fields(type, fn) {
    const numeric = ['Int', 'BigInt', 'Decimal', 'Float']
    const allowed = fn === 'sum' || fn === 'avg' ? numeric : fn && [...numeric, 'String', 'DateTime', 'Date']
    const definition = this.store.types[type]
    return Object.keys(definition.fields).filter((field) => !allowed || allowed.includes(scalarOf(definition, field)))
  }

  constant(type) {
    return snake(this.dice.pick(this.fields(type))).toUpperCase()
  }

  operand(type, field) {
    const { store, dice } = this
    const definition = store.types[type]
    const scalar = scalarOf(definition, field)
    if (!definition.table) return dice.int(0, 3)
    const held = served(scalar, stored(definition, dice.pick(store.all(type)).row, field))
    return held === null || dice.chance(0.15) ? MISSES[scalar] : held
  }

  where(type, depth = 2) {
    return Object.assign(
      {},
      ...this.dice.times(this.dice.chance(0.1) ? 0 : 1, 1, () => this.#part(type, depth)),
      this.dice.chance(0.15) && this.#part(type, depth),
    )
  }

  #part(type, depth) {
    const { dice } = this
    const { scopes, tree, graph } = this.store.types[type]
    const inner = (of = type) => this.where(of, depth - 1)
    const [name, relation] = (depth > 0 && this.relation(type, 0.35)) || []
    if (relation?.targets.length > 1)
      return { [name]: Object.fromEntries(dice.some(relation.targets, 1, 2).map((member) => [member, inner(member)])) }
    if (relation?.single) return { [name]: inner(relation.target) }
    if (relation) {
      const part = (word) => (word === 'count' ? { [dice.pick(COMPARISONS)]: dice.int(0, 3) } : inner(relation.target))
      const words = dice.some(['some', 'none', 'every', 'count'], 1, 2)
      return { [name]: Object.fromEntries(words.map((word) => [word, part(word)])) }
    }
    if (depth > 0 && dice.chance(0.15)) return { not: inner() }
    if (depth > 0 && dice.chance(0.2)) return { [dice.pick(['or', 'or', 'and'])]: dice.times(0, 3, () => inner()) }
    if (scopes && dice.chance(0.1)) return { scopes: dice.some(Object.keys(scopes), 1, 2) }
    if ((tree || graph) && dice.chance(0.2)) return { [dice.pick(['isRoot', 'isLeaf'])]: dice.chance(0.5) }
    const field = dice.pick(this.fields(type))
    return { [field]: this.#operators(type, field) }
  }

  #operators(type, field) {
    const { dice } = this
    const operand = () => this.operand(type, field)
    if (scalarOf(this.store.types[type], field) === 'String' && dice.chance(0.4)) {
      const operator = dice.pick(['like', 'ilike', 'contains', 'startsWith', 'endsWith'])
      return { [operator]: dice.pick(operator.endsWith('like') ? PATTERNS : PARTS) }
    }
    if (dice.chance(0.12)) return { isNull: dice.chance(0.4) }
    if (dice.chance(0.25)) return { [dice.pick(['in', 'notIn'])]: dice.times(0, 4, operand) }
    return Object.fromEntries(dice.some(COMPARISONS, 1, dice.chance(0.2) ? 2 : 1).map((name) => [name, operand()]))
  }

  sortKey(type) {
    const { dice } = this
    const direction = dice.pick(DIRECTIONS)
    const [name, relation] = this.relation(type, 0.3) ?? []
    if (!relation) return { [dice.pick(this.fields(type))]: direction }
    const target = dice.pick(relation.targets)
    if (relation.targets.length > 1) return { [name]: { [target]: this.sortKey(target) } }
    if (relation.single) return { [name]: this.sortKey(target) }
    const fn = dice.pick(['count', 'sum', 'avg', 'min', 'max'])
    // Averages of huge numbers are equal or not by how they are rounded.
    const fields = fn === 'count' ? [] : this.fields(target, fn).filter((field) => fn !== 'avg' || field !== 'views')
    return { [name]: fields.length > 0 ? { [fn]: { [dice.pick(fields)]: direction } } : { count: direction } }
  }

  /** An aggregate of a group, around what `inner` makes of its field. Averages are left out, since they are rounded. */
  #figure(type, inner) {
    const fn = this.dice.pick(['count', 'sum', 'min', 'max'])
    const fields = fn === 'count' ? [] : this.fields(type, fn)
    if (fields.length === 0) return { count: inner() }
    const field = this.dice.pick(fields)
    return { [fn]: { [field]: inner(field) } }
  }

  #having(type) {
    const { dice } = this
    if (dice.chance(0.15)) return { not: this.#having(type) }
    if (dice.chance(0.2)) return { [dice.pick(['or', 'and'])]: dice.times(0, 2, () => this.#having(type)) }
    return this.#figure(type, (field) =>
      field ? this.#operators(type, field) : { [dice.pick(COMPARISONS)]: dice.int(0, 3) },
    )
  }

  #groupKey(type, by) {
    const direction = this.dice.pick(DIRECTIONS)
    const field = this.fields(type).find((name) => snake(name).toUpperCase() === by.at(-1))
    return this.dice.chance(0.3) ? { key: { [field]: direction } } : this.#figure(type, () => direction)
  }

  /** Values for some of the arguments of a schema's field, which gives rows of `type`. */
  for(field, type) {
    const { dice } = this
    const pivotOf = (arg) => getNamedType(arg.type).name.replace(/Where$/, '')
    const args = {}
    const makers = {
      where: [0.4, () => this.where(type)],
      orderBy: [0.5, () => dice.times(1, 2, () => (args.by ? this.#groupKey(type, args.by) : this.sortKey(type)))],
      having: [0.4, () => this.#having(type)],
      limit: [0.3, () => dice.int(0, 5)],
      offset: [0.15, () => dice.int(0, 3)],
      first: [0.35, () => dice.int(0, 4)],
      last: [0.3, () => dice.int(0, 4)],
      trashed: [0.25, () => dice.pick(['WITH', 'WITH', 'ONLY', 'WITHOUT'])],
      wherePivot: [0.3, (arg) => this.where(pivotOf(arg), 1)],
      includeSelf: [0.3, () => dice.chance(0.8)],
      from: [0.5, () => this.where(type, 1)],
      maxDepth: [0.3, () => dice.int(0, 3)],
      minDepth: [0.15, () => dice.int(0, 2)],
      follow: [0.2, () => this.where(type, 1)],
      followEdge: [0.2, (arg) => this.where(pivotOf(arg), 1)],
      followAt: [0.15, () => dice.pick(['FIRST_STEP', 'LATER_STEPS'])],
      order: [0.4, () => dice.pick(['BREADTH_FIRST', 'DEPTH_FIRST'])],
      paths: [0.4, () => dice.pick(['ALL', 'ALL', 'SHORTEST'])],
    }
    for (const arg of field.args) {
      const [odds, make] = makers[arg.name] ?? [0]
      if (arg.name === 'by') args.by = [...new Set(dice.times(1, 2, () => this.constant(type)))]
      else if (this.store.types[type]?.fields[arg.name]) args[arg.name] = this.operand(type, arg.name)
      else if (dice.chance(odds)) args[arg.name] = dice.chance(0.03) ? null : make(arg)
    }
    if (args.first !== undefined) delete args.last
    return args
  }
}

/** `(name: value, ...)`, or nothing. */
export function printArguments(field, args) {
  const typeOf = (name) => field.args.find((arg) => arg.name === name).type
  const parts = Object.entries(args).map(([name, value]) => `${name}: ${literal(value, getNamedType(typeOf(name)))}`)
  return parts.length > 0 ? `(${parts.join(', ')})` : ''
}

function literal(value, type) {
  if (Array.isArray(value)) return `[${value.map((item) => literal(item, type)).join(', ')}]`
  if (value === null || typeof value !== 'object') return isEnumType(type) ? String(value) : JSON.stringify(value)
  const part = ([name, inner]) => `${name}: ${literal(inner, getNamedType(type.getFields()[name].type))}`
  return `{${Object.entries(value).map(part).join(', ')}}`
}
