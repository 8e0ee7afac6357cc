// The answers that the documentation promises, from plain resolvers over arrays. Of the gateway it uses only the
// printed schema.
import { buildSchema, execute, parse, printSchema } from 'graphql'
import { edgeRowsOf, rowTypes, scalarOf, snake } from './describe.js'
import { inOrder, walk } from './hierarchy.js'
import { related } from './relations.js'
import { once } from './store.js'
import { comparable, compareIn, measure, passes, served, stored } from './values.js'

/** Stands for every cursor, since they are opaque. */
export const CURSOR = 'a cursor'

export const withoutResolvers = (schema) => buildSchema(printSchema(schema), { assumeValid: true })

export function answer(store, schema, { query, variables }) {
  const { data, errors } = execute({
    schema,
    document: parse(query),
    variableValues: variables,
    typeResolver: ({ type }) => type,
    fieldResolver(source, given, _context, { fieldName, parentType }) {
      const args = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null))
      if (parentType.name === 'Query') return rootField(store, fieldName, args)
      if (store.types[parentType.name]) return rowField(store, source, fieldName, args)
      return typeof source[fieldName] === 'function' ? source[fieldName](args) : source[fieldName]
    },
  })
  if (errors) throw new Error(`The oracle cannot answer ${query}`, { cause: errors[0] })
  return JSON.parse(JSON.stringify(data))
}

const split = (field) => /^(.+?)(Count|Aggregate|Groups|Connection|Tree|Subgraph)?$/.exec(field).slice(1)
const servedField = (type, row, field) => served(scalarOf(type, field), stored(type, row, field))
const fieldNamed = (type, constant) => Object.keys(type.fields).find((f) => snake(f).toUpperCase() === constant)
/** The `orderBy` of groups is not one of rows. */
const rowArgs = (use, { orderBy, ...args }) => (use === 'Groups' || !orderBy ? args : { ...args, orderBy })

function rootField(store, field, args) {
  const [name, use] = split(field)
  const names = rowTypes(store.types)
  const listed = names.find((type) => store.types[type].table === name)
  const type = listed ?? names.find((type) => type.toLowerCase() === name)
  const isVisible = (entry, trashed = args.trashed) => store.isVisible(entry, trashed)
  if (use === 'Tree' || use === 'Subgraph') {
    const origins = store
      .all(type)
      .filter((entry) => isVisible(entry, args.trashed === 'ONLY' ? 'WITH' : args.trashed))
      .filter((entry) => store.matches(entry, args.from ?? { isRoot: true }))
    const entries = walk(store, origins, 'down', { ...args, includeSelf: true }, isVisible)
    return listField(store, type, inOrder(store, entries, args), 'Connection', args)
  }
  const entries = store.all(type).filter((entry) => isVisible(entry))
  if (listed) return listField(store, type, entries.sort(store.comparator(rowArgs(use, args).orderBy)), use, args)
  const { trashed: _, ...equalities } = args
  return entries.find((entry) => Object.entries(equalities).every(([f, eq]) => store.matches(entry, { [f]: { eq } })))
}

function rowField(store, entry, field, args) {
  const type = store.types[entry.type]
  if (type.fields[field]) return servedField(type, entry.row, field)
  const [name, use] = split(field)
  const relation = store.relations[entry.type][name]
  const routes = related(store, entry, name, rowArgs(use, args))
  if (relation.single) return routes[0]
  const hasEdgeRows = Object.keys(edgeRowsOf(store.types, entry.type, relation)).length > 0
  const isPerRoute = relation.isWalk || (use === 'Connection' && hasEdgeRows)
  return listField(store, relation.target, isPerRoute ? routes : once(routes), use, args)
}

function listField(store, typeName, all, use, args) {
  const type = store.types[typeName]
  const entries = all.filter((entry) => store.matches(entry, args.where))
  if (use === 'Count') return entries.length
  if (use === 'Aggregate') return figures(type, entries)
  if (use === 'Groups') return groups(store, type, entries, args)
  if (use === 'Connection') return connection(type, entries, args)
  return entries.slice(args.offset).slice(0, args.limit)
}

function figures(type, entries) {
  const rows = entries.map(({ row }) => row)
  const figure = (fn, field) => {
    const scalar = scalarOf(type, field)
    const as = fn === 'avg' ? 'Float' : fn === 'sum' && scalar === 'Int' ? 'BigInt' : scalar
    return served(as, measure(type, rows, fn, field))
  }
  const each = (fn) => [fn, Object.fromEntries(Object.keys(type.fields).map((f) => [f, () => figure(fn, f)]))]
  return { count: rows.length, ...Object.fromEntries(['sum', 'avg', 'min', 'max'].map(each)) }
}

function groups(store, type, entries, { by, having = {}, orderBy = [], limit }) {
  const fields = by.map((constant) => fieldNamed(type, constant))
  const byKey = (a, b) =>
    fields.reduce((order, f) => order || compareIn('ASC', store.value(a, f), store.value(b, f)), 0)
  const firsts = entries.toSorted(byKey).filter((entry, i, sorted) => i === 0 || byKey(sorted[i - 1], entry) !== 0)
  const figure = (members, fn, field) => {
    if (fn === 'count') return members.length
    const rows = members.map(({ row }) => row)
    return fn === 'key' ? store.value(members[0], field) : comparable(type, field, measure(type, rows, fn, field))
  }
  const holds = (members, filter) =>
    Object.entries(filter).every(([name, part]) => {
      if (name === 'not') return !holds(members, part)
      if (name === 'and' || name === 'or') return part[name === 'or' ? 'some' : 'every']((one) => holds(members, one))
      if (name === 'count') return passes(members.length, part)
      return Object.entries(part).every(([field, operators]) =>
        passes(figure(members, name, field), operators, (operand) => comparable(type, field, operand)),
      )
    })
  const byOrder = (a, b) =>
    orderBy.reduce((order, key) => {
      const [[fn, inner]] = Object.entries(key)
      const [field, direction] = fn === 'count' ? [undefined, inner] : Object.entries(inner)[0]
      return order || compareIn(direction, figure(a, fn, field), figure(b, fn, field))
    }, 0)
  return firsts
    .map((first) => entries.filter((entry) => byKey(first, entry) === 0))
    .filter((members) => holds(members, having))
    .sort(byOrder)
    .slice(0, limit)
    .map((members) => {
      const key = Object.fromEntries(fields.map((field) => [field, servedField(type, members[0].row, field)]))
      return { key, ...figures(type, members) }
    })
}

/** It takes no `after` or `before`: paging.ts checks those against the whole list. */
function connection(type, entries, { first, last }) {
  const start = entries.slice(0, first)
  const page = last === undefined ? start : start.slice(Math.max(0, start.length - last))
  const cursor = page.length > 0 ? CURSOR : null
  return {
    totalCount: entries.length,
    nodes: page,
    edges: page.map((entry) => ({
      ...entry.edge,
      cursor,
      node: entry,
      depth: entry.depth,
      isCycle: false,
      path: () => entry.path.map(({ row }) => row.id),
      pathOf({ field, separator, reverse }) {
        const parts = entry.path.map(({ row }) => servedField(type, row, fieldNamed(type, field)) ?? '')
        return (reverse ? parts.reverse() : parts).join(separator)
      },
    })),
    pageInfo: {
      hasNextPage: start.length < entries.length,
      hasPreviousPage: page.length < start.length,
      startCursor: cursor,
      endCursor: cursor,
    },
  }
}
