// A filter that is too large for any one statement is prefetched, in parts, and stands in the plan as a list of keys.
import { isElement } from '../../model/entities.js'
import type { Entity } from '../../model/model.js'
import { columnValue } from '../../model/values.js'
import type { PlanContext } from '../context.js'
import { type Filter, type JsonPattern, type Param, planKey, type Source, type Term } from '../plan.js'
import { columnTerm, combine, not } from '../terms.js'

/** The heaviest filter that stays in the plan, by `weightOf`: some 70 comparisons, or 15 relations. */
const MAX_WEIGHT = 5_000

/** Asks for the `identity` of each row that meets any of the alternatives. */
export interface Prefilter {
  readonly sources: readonly Source[]
  readonly alternatives: readonly Filter[]
  readonly identity: readonly Term[]
  /** The parameter that receives the identities: as encoded values, or as tuples of them if there are several terms. */
  readonly found: Param
}

/** A value counts for this many of its characters, so that a filter in the plan brings some 250 KB at most. */
const CHARACTERS_PER_WEIGHT = 50
const PARAMS = ['operand', 'operands', 'tuples', 'pattern', 'native', 'json']
const listLengths = new WeakMap<object, number>()

export function weightOf(p: PlanContext, part: Filter | Term): number {
  return planKey(part).length + valuesLength(p, part) / CHARACTERS_PER_WEIGHT
}

function valuesLength(p: PlanContext, part: unknown): number {
  if (typeof part !== 'object' || part === null || 'id' in part) return 0
  let length = 0
  for (const [name, inner] of Object.entries(part)) {
    length += typeof inner === 'number' && PARAMS.includes(name) ? lengthOf(p.values[inner]) : valuesLength(p, inner)
  }
  return length
}

function lengthOf(value: unknown): number {
  if (!Array.isArray(value)) return String(value).length
  if (!listLengths.has(value)) listLengths.set(value, JSON.stringify(value).length)
  return listLengths.get(value)!
}

/** The same filter for the rows that `rowsOf` admits, with its heavy parts added to the planner's prefetches. */
export function withPrefetchedKeys(
  p: PlanContext,
  entity: Entity,
  whole: Filter,
  rowsOf: (entity: Entity) => Source,
): Filter {
  if (!p.strategy.prefetch) return whole

  const anyOf = (alternatives: readonly Filter[]): Filter => {
    const identity = identityOf(entity)
    const found = p.values.push([]) - 1
    const prefilter = { sources: sourcesOf(entity, rowsOf), alternatives, identity, found }
    p.prefetches.push(prefilter)
    return isAmong(entity, identity, found)
  }

  const lighten = (given: Filter): Filter => {
    if (weightOf(p, given) <= MAX_WEIGHT) return given
    if (given.kind === 'not') return not(lighten(given.of))
    if (given.kind === 'in') {
      const encodedRow = p.values[given.operands] as string[]
      const size = Math.ceil((encodedRow.length * MAX_WEIGHT * CHARACTERS_PER_WEIGHT) / lengthOf(encodedRow))
      const part = (i: number) => ({
        ...given,
        operands: p.values.push(encodedRow.slice(i * size, (i + 1) * size)) - 1,
      })
      if (size < encodedRow.length)
        return anyOf(Array.from({ length: Math.ceil(encodedRow.length / size) }, (_, i) => part(i)))
    }
    const filter =
      given.kind === 'json' && given.pattern
        ? combine(
            'and',
            partsOf(given.pattern).map((pattern) => ({ ...given, pattern })),
          )
        : given
    if (!('of' in filter) || filter.kind === 'not') return anyOf([filter])
    const parts = filter.of.map(lighten)
    const joined = combine(filter.kind, parts)
    if (weightOf(p, joined) <= MAX_WEIGHT) return joined
    // A long `and` is mostly a list of exceptions, so the rows that it leaves out are the fewer.
    return filter.kind === 'or' ? anyOf(parts) : not(anyOf(parts.map(not)))
  }
  return lighten(whole)
}

/** Every form in which a plan may meet the entity's rows. */
function sourcesOf(entity: Entity, rowsOf: (entity: Entity) => Source): Source[] {
  const own = rowsOf(entity)
  return isElement(entity)
    ? entity.arrays.map(({ holder, array }) => ({ ...own, within: { holder: rowsOf(holder), array } }))
    : [own, ...entity.mirrors.map((mirror) => ({ ...own, mirror }))]
}

/** The rows whose identities are in a list. */
export function isAmong(entity: Entity, identity: readonly Term[], list: Param): Filter {
  return identity.length > 1
    ? { kind: 'among', values: entity.key.map(columnValue), tuples: list }
    : { kind: 'in', term: identity[0]!, operands: list, size: Number.POSITIVE_INFINITY }
}

export function identityOf({ key, mirrors }: Entity): Term[] {
  // A row and its mirror image may share a key, and only one of them meet the filter.
  if (mirrors.length > 0) return [{ kind: 'row' }]
  // SQLite may hold one date or number in several spellings, each the key of another row.
  const isExact = key.every(({ nullable, type }) => !nullable && ['int', 'uuid', 'text', 'bytes'].includes(type.kind))
  return key.length > 0 && isExact ? key.map(columnTerm) : [{ kind: 'row' }]
}

/** A document contains a pattern if it contains each of these. */
function partsOf(pattern: JsonPattern): JsonPattern[] {
  const parts: JsonPattern[] =
    pattern.kind === 'object'
      ? pattern.members.flatMap(([key, member]) =>
          (member ? partsOf(member) : [member]).map((part) => ({ kind: 'object', members: [[key, part]] }) as const),
        )
      : pattern.kind === 'array'
        ? pattern.items.map((item) => ({ kind: 'array', items: [item] }))
        : []
  return parts.length > 0 ? parts : [pattern]
}
