// Compiles a shape into a function from cells to values. The function is built from closures: no name becomes generated
// code.

import { type GraphQLList, type GraphQLOutputType, getNullableType, isNonNullType } from 'graphql'
import { limitExceeded } from '../errors.js'
import { type Budget, HEAP } from '../limits/budget.js'
import { type Cells, LazyCell, type Leaf, type ObjectShape, type Output, type Shape } from '../plan/shape.js'
import { Fetched, type FetchedLayout } from './fetched.js'
import { completerOf, type OpenField, type Path, type Pending } from './pending.js'
import { serializerOf, UNFIT } from './serialize.js'

/** `pending` collects the fields that have resolvers, and `path` is kept only on the way to those. */
export type Hydrator<T = unknown> = (cells: Cells, base: number, budget: Budget, pending?: Pending[], path?: Path) => T

function compile(shape: Shape, type: GraphQLOutputType, finished: boolean): Hydrator {
  switch (shape.kind) {
    case 'leaf':
      return leaf(shape, finished ? serializerOf(type, shape.field) : undefined)
    case 'constant': {
      const bytes = JSON.stringify(shape.value).length
      return (_cells, _base, budget) => {
        budget.spend(bytes)
        return shape.value
      }
    }
    case 'object':
      return finished ? responseHydrator(shape) : fetchedHydrator(shape)
    case 'optional': {
      const { at } = shape
      const inner = compile(shape.shape, type, finished)
      return (cells, base, budget, pending, path) =>
        cells[base + at] === null ? null : inner(cells, base, budget, pending, path)
    }
    case 'first': {
      const { at } = shape
      const item = compile(shape.item, type, finished)
      return (cells, base, budget, pending, path) => {
        const list = cells[base + at] as Cells
        return list.length === 0 ? null : item(list, 0, budget, pending, path)
      }
    }
    case 'list': {
      const { at, max } = shape
      const { width, lead } = shape.stride
      const item = compile(shape.item, (getNullableType(type) as GraphQLList<GraphQLOutputType>).ofType, finished)
      return (cells, base, budget, pending, path) => {
        const list = cells[base + at] as Cells
        const length = list.length / width
        if (length > max) throw limitExceeded('listSize', max, 'The list')
        budget.spend(length + 1)
        const items = new Array(length)
        for (let i = 0; i < length; i++)
          items[i] = item(list, i * width + lead, budget, pending, path && { prev: path, key: i, typename: undefined })
        return items
      }
    }
    case 'length': {
      const { list, width, max } = shape
      return (cells, base, budget) => {
        const length = (cells[base + list] as Cells).length / width
        if (length > max) throw limitExceeded('listSize', max, 'The list')
        budget.spend(sizeOf(length))
        return length
      }
    }
    case 'either': {
      const options = shape.options.map((option) => compile(option, type, finished))
      return (cells, base, budget, pending, path) => {
        for (const option of options) {
          const value = option(cells, base, budget, pending, path)
          if (value !== null) return value
        }
        return null
      }
    }
    case 'derived': {
      const inner = compile(shape.shape, type, finished)
      return (cells, base, budget, pending, path) => inner(shape.derive(cells, base), 0, budget, pending, path)
    }
    case 'resolved':
    case 'property':
      return () => undefined
    case 'error':
      return () => {
        throw shape.error
      }
  }
}

function leaf({ at, decode }: Leaf, serialize?: (value: unknown) => unknown): Hydrator {
  return (cells, base, budget) => {
    let value = cells[base + at]
    if (value instanceof LazyCell) {
      budget.spend(value.bytes)
      budget.hold(value.bytes * 2)
      value = value.build()
    } else if (decode && value !== null) {
      const cell = value
      value = decode(cell)
      // A parsed document is as long as its text.
      const size = sizeOf(typeof value === 'object' ? cell : value)
      budget.spend(size)
      if (typeof value === 'object') budget.hold(size * 4)
    } else budget.spend(sizeOf(value))
    return serialize && value !== null ? serialize(value) : value
  }
}

function sizeOf(value: unknown): number {
  if (typeof value === 'string') return Buffer.byteLength(value) + 2
  return typeof value === 'number' && value >= 0 && value < 1000 ? (value < 10 ? 1 : value < 100 ? 2 : 3) : 4
}

/** The braces, keys, colons and commas. */
function overheadOf({ outputs }: ObjectShape): number {
  return outputs.reduce((bytes, { key }) => bytes + key.length + 4, 1)
}

/** The finished response. The hydrator throws at anything that the executor would report as an error. */
export function responseHydrator(shape: ObjectShape): Hydrator<Record<string, unknown>> {
  const keys = shape.outputs.map((output) => output.key)
  const readers = shape.outputs.map((output) => compile(output.shape, output.type, true))
  const required = shape.outputs.map((output) => isNonNullType(output.type))
  const overhead = overheadOf(shape)
  const size = HEAP.object + 8 * keys.length
  const isBare = keys.includes('__proto__')
  const parentOf = parentHydrator(shape)
  const open = openFieldsOf(shape)
  const leadsToResolver = shape.outputs.map((output) => hasResolvers(output.shape))
  const typename = shape.type.name
  return (cells, base, budget, pending, path) => {
    budget.spend(overhead)
    budget.hold(size)
    const target: Record<string, unknown> = isBare ? Object.create(null) : {}
    const parent = parentOf?.(cells, base, budget)
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i]!
      const field = open[i]
      const below = leadsToResolver[i] && !field ? { prev: path, key, typename } : undefined
      const value = readers[i]!(cells, base, budget, pending, below)
      if (value === null && required[i]) throw UNFIT
      target[key] = value
      if (field) pending!.push({ field, target, parent, path })
    }
    return target
  }
}

function hasResolvers(shape: Shape): boolean {
  if (shape.kind === 'object') return shape.outputs.some((output) => hasResolvers(output.shape))
  if (shape.kind === 'either') return shape.options.some(hasResolvers)
  if ('item' in shape) return hasResolvers(shape.item)
  return 'shape' in shape ? hasResolvers(shape.shape) : shape.kind === 'resolved'
}

function openFieldsOf({ type: parentType, outputs, row }: ObjectShape): (OpenField | undefined)[] {
  const first = outputs.findIndex(({ shape }) => shape.kind === 'resolved')
  return outputs.map(({ key, type, shape }, i) => {
    if (shape.kind === 'resolved')
      return { key, parentType, source: shape, complete: completerOf(type, shape.selection) }
    const field = first >= 0 && i > first && shape.kind === 'leaf' ? shape.field : undefined
    if (!field || field.perRequest || field.globalId || !row?.carried.has(field.name)) return undefined
    return { key, parentType, source: field.name, complete: completerOf(type) }
  })
}

/** The row as its resolvers get it. Undefined where it has none. */
function parentHydrator({ outputs, row }: ObjectShape): Hydrator<Record<string, unknown>> | undefined {
  if (!row || !outputs.some(({ shape }) => shape.kind === 'resolved')) return undefined
  const names = [...row.carried.keys()]
  const leaves = [...row.carried.values()]
  const size = HEAP.object + 8 * names.length + HEAP.fetchedField * outputs.length
  return (cells, base, budget) => {
    budget.hold(size)
    const parent: Record<string, unknown> = {}
    for (let i = 0; i < names.length; i++) {
      const { at, decode } = leaves[i]!
      const cell = cells[base + at]
      parent[names[i]!] = decode && cell !== null ? decode(cell) : cell
    }
    return parent
  }
}

const UNMEASURED = { spend() {}, hold() {} } as unknown as Budget

/** Objects for the executor to complete. What goes wrong with a field becomes its value, as an Error. */
export function fetchedHydrator(shape: ObjectShape): Hydrator<Fetched> {
  const { outputs, row } = shape
  const layout: FetchedLayout = { shape, positions: new Map(outputs.map((output, i) => [output.node, i])) }
  const readers = outputs.map((output) => caught(compile(output.shape, output.type, false)))
  const properties = row ? columnsOf(row.carried, outputs) : partsOf(outputs)
  const stored = row?.stored ? columnsOf(row.stored, []) : []
  const overhead = overheadOf(shape)
  return (cells, base, budget) => {
    budget.spend(overhead)
    budget.hold(HEAP.fetchedObject + HEAP.fetchedField * outputs.length)
    const values = readers.map((read) => read(cells, base, budget))
    const key = row?.key?.map((at) => cells[base + at])
    const hidden =
      stored.length > 0
        ? Object.fromEntries(stored.map(({ name, read }) => [name, read!(cells, base, UNMEASURED)]))
        : undefined
    const object = new Fetched(layout, values, key, hidden)
    for (const { name, position, read } of properties) {
      ;(object as unknown as Record<string, unknown>)[name] = read ? read(cells, base, UNMEASURED) : values[position]
    }
    return object
  }
}

/**
 * A property of a fetched object: the output at `position`, or the result of `read` for a column that is not selected.
 */
interface Property {
  readonly name: string
  readonly position: number
  readonly read?: Hydrator
}

function columnsOf(carried: ReadonlyMap<string, Leaf>, outputs: readonly Output[]): Property[] {
  return [...carried].map(([name, shape]) => {
    const position = outputs.findIndex((output) => output.shape === shape)
    return { name, position, read: position < 0 ? caught(leaf(shape)) : undefined }
  })
}

/** The fields of a connection or an aggregate, for a wrapper that reads or copies it. */
function partsOf(outputs: readonly Output[]): Property[] {
  const positions = new Map<string, number>()
  for (const [i, { node }] of outputs.entries()) positions.set(node.name.value, positions.has(node.name.value) ? -1 : i)
  // Under several aliases a field may have several values.
  return [...positions].flatMap(([name, position]) => (position < 0 ? [] : { name, position }))
}

function caught(read: Hydrator): Hydrator {
  return (cells, base, budget) => {
    try {
      return read(cells, base, budget)
    } catch (error) {
      if (budget.refusal) throw error
      budget.hold(HEAP.error)
      return error instanceof Error ? error : new Error(String(error))
    }
  }
}
