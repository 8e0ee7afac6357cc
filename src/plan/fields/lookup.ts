// `node`, `nodes` and `_entities`: rows of several types, each by a key. The statement has one list for each kind of key.
import type { GraphQLLeafType, GraphQLObjectType } from 'graphql'
import type { Binding } from '../../api/bindings.js'
import { limitExceeded } from '../../errors.js'
import type { Entity, Field, LookupKey } from '../../model/model.js'
import { stop, targetOf } from '../../model/relations/routes.js'
import { attempt } from '../../util/attempt.js'
import { isRecord } from '../../util/is-record.js'
import { encodeValue } from '../../values/encode.js'
import { keyOfGlobalId, parseGlobalId } from '../../values/global-id.js'
import type { RowSlot } from '../block.js'
import { client } from '../context.js'
import { type Filter, widthOf } from '../plan.js'
import { POSITION } from '../pseudo-columns.js'
import { filterOf } from '../rows/filter.js'
import { pathThrough, sourceOf } from '../rows/join-path.js'
import { isTooLong } from '../rows/operators.js'
import { keyOrder, sqlOrder } from '../rows/order.js'
import { shownRows } from '../rows/request-values.js'
import type { Selected, SelectionPlanner } from '../selection.js'
import type { Cells, Shape } from '../shape.js'
import { and, columnTerm } from '../terms.js'
import { below } from './listing.js'
import { planRow } from './row.js'

/** The encoded keys of one kind, and for each its place in the answer. */
interface Sought {
  readonly tuples: string[][]
  readonly places: number[]
}

export function planLookup(
  p: SelectionPlanner,
  slot: RowSlot,
  { field }: Binding & { kind: 'lookup' },
  selected: Selected,
): Shape {
  const { id, ids, representations } = selected.args
  const given = (field === 'node' ? [id] : (ids ?? representations)) as unknown[]
  const { listSize } = p.limits
  if (given.length > listSize) throw limitExceeded('listSize', listSize, `The list of ${field}`)
  const kinds = new Map<LookupKey, Sought>()
  for (const [place, one] of given.entries()) {
    const [key, values] = (field === '_entities' ? byRepresentation(p, one) : byId(p, one)) ?? []
    const tuple = key?.parts.map((part, i) => encoded(p, part.field, values![i]))
    if (!key || tuple!.includes(undefined)) continue
    const sought = kinds.get(key) ?? { tuples: [], places: [] }
    kinds.set(key, sought)
    sought.tuples.push(tuple as string[])
    sought.places.push(place)
  }
  const lists = [...kinds].flatMap(([key, sought]) => planKind(p, slot, key, sought, selected) ?? [])

  // Each answer gets a cell for each kind of key: its row, or no row.
  const width = Math.max(1, lists.length)
  const { length } = given
  const derive = (cells: Cells, base: number) => {
    const answers = new Array<Cells>(length * width).fill([])
    for (const [kind, { at, rowWidth, positionAt, places }] of lists.entries()) {
      const list = cells[base + at] as Cells
      // Backwards, so that of several rows with one key the first stands.
      for (let start = list.length - rowWidth; start >= 0; start -= rowWidth)
        answers[places[(list[start + positionAt] as number) - 1]! * width + kind] = list.slice(start, start + rowWidth)
    }
    return field === 'node' ? answers : [answers]
  }
  const options = lists.map(({ item, rowWidth }, at): Shape => ({ kind: 'first', at, width: rowWidth, item }))
  const item: Shape = { kind: 'either', options }
  const shape: Shape =
    field === 'node' ? item : { kind: 'list', at: 0, stride: { width, lead: 0 }, item, max: listSize }
  return { kind: 'derived', derive, shape }
}

function planKind(
  p: SelectionPlanner,
  slot: RowSlot,
  { entity, parts }: LookupKey,
  { tuples, places }: Sought,
  selected: Selected,
) {
  const type = p.operation.schema.getType(entity.name) as GraphQLObjectType | undefined
  // Whoever may not read a key may not learn whether a row has it.
  if (!type || !parts.every(({ path }) => mayRead(p, entity, path))) return undefined
  const join = { kind: 'listed', values: parts.map(({ field }) => field.value), tuples: p.param(tuples) } as const
  const shown = and(...parts.map((part) => rowsThatShow(p, entity, part)))
  const path = pathThrough({ join, source: sourceOf(p, stop(entity), client(entity.name)) }, shown)
  const rows = below(slot, entity)
  const item = planRow(p, rows, type, selected.nodes)
  const positionAt = rows.cells.term(0, columnTerm(POSITION))
  const { block } = rows.cells
  const listing = { path, order: sqlOrder(keyOrder(p, entity)), uncapped: true, block }
  return { at: slot.cells.add(slot.row, { kind: 'list', listing }), rowWidth: widthOf(block), positionAt, places, item }
}

function mayRead(p: SelectionPlanner, entity: Entity, [name, ...rest]: readonly string[]): boolean {
  const relation = entity.relations.get(name!)
  return p.access.allows(entity, name!) && (!relation || mayRead(p, targetOf(relation), rest))
}

/** A key that is a related row's field is shown where that row is, and shows it. */
function rowsThatShow(p: SelectionPlanner, entity: Entity, { path, field }: LookupKey['parts'][number]): Filter {
  const [name, inner] = path as [string, string]
  if (!entity.relations.has(name)) return shownRows(p, entity, field)
  return filterOf(p, entity, { [name]: { [inner]: { isNull: false } } }, client(name))
}

function byId(p: SelectionPlanner, id: unknown): [LookupKey, unknown[]] | undefined {
  const key = p.settings.model.nodes.get(parseGlobalId(id)?.type ?? '')
  return key && [key, [id]]
}

/** By the first of the type's keys that the representation has in full. */
function byRepresentation(p: SelectionPlanner, representation: unknown): [LookupKey, unknown[]] | undefined {
  const member = (value: unknown, name: string) =>
    isRecord(value) && Object.hasOwn(value, name) ? value[name] : undefined
  for (const key of p.settings.model.entityKeys.get(member(representation, '__typename') as string) ?? []) {
    const values = key.parts.map(({ path }) => path.reduce(member, representation))
    if (values.every((value) => value !== undefined && value !== null)) return [key, values]
  }
  return undefined
}

/** Reads a value as an argument of the field's type is read. Undefined for one that no row can have. */
function encoded(
  { engine, operation }: SelectionPlanner,
  { globalId, typeName, value: { type } }: Field,
  given: unknown,
): string | undefined {
  const leaf = operation.schema.getType(typeName) as GraphQLLeafType
  const value = globalId ? keyOfGlobalId(globalId, given) : attempt(() => leaf.parseValue(given))
  const text = encodeValue(value, type, engine)
  return text === undefined || isTooLong(text, type) ? undefined : text
}
