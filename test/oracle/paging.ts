// Reads one connection page by page, through its cursors.
import { getNamedType } from 'graphql'
import { printArguments } from './arguments.js'
import { comparable } from './bench.js'

/**
 * What is wrong with the pages of a connection, forwards and backwards, or undefined. Below the root it reads that of
 * the row of `owner` that has the most edges.
 */
export async function pagingFault(app, { owner, name, args, size, path = 'fast' }) {
  const { store, schema } = app
  const field = schema.getType(owner).getFields()[name]
  const edge = getNamedType(getNamedType(field.type).getFields().edges.type)
  const selection = Object.values(edge.getFields()).flatMap(({ name, type }) => {
    const row = store.types[getNamedType(type).name]
    return row ? `${name} { ${Object.keys(row.fields).slice(0, 2).join(' ')} }` : name === 'pathOf' ? [] : name
  })
  const request = (paging, parents = '') => {
    const page = `page: ${name}${printArguments(field, { ...args, ...paging })} {
      totalCount edges { ${selection.join(' ')} } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } }`
    return {
      query: owner === 'Query' ? `{ ${page} }` : `{ parents: ${store.types[owner].table}${parents} { ${page} } }`,
    }
  }
  const all = app.expected(request({}))
  const pages = (all.parents ?? [all]).map(({ page }) => page)
  const whole = pages.reduce((longest, page) => (page.totalCount > longest.totalCount ? page : longest))
  const parents = `(limit: 1, offset: ${pages.indexOf(whole)})`
  const cursors = []

  /** Reads a page, which must be the edges from `start` up to `end`. */
  async function read(paging, start, end, flags) {
    const asked = request(paging, parents)
    const { data, errors, statements } = await app.paths[path](asked)
    if (errors) return `${asked.query}\n${errors[0].message}`
    if (path === 'fast' && statements.length !== 1) return `${asked.query}\n${statements.length} statements`
    const { edges, totalCount, pageInfo } = (data.parents?.[0] ?? data).page
    for (const [i, { cursor }] of edges.entries()) cursors[start + i] = cursor
    const ends = { startCursor: edges[0]?.cursor ?? null, endCursor: edges.at(-1)?.cursor ?? null }
    const expected = [comparable(whole.edges.slice(start, end)), whole.totalCount, { ...pageInfo, ...ends, ...flags }]
    const [a, b] = [expected, [comparable(edges), totalCount, pageInfo]].map((value) => JSON.stringify(value))
    return a === b ? undefined : `${asked.query}\n  expected ${a}\n  got      ${b}`
  }

  const count = whole.totalCount
  const step = Math.max(size, Math.ceil(count / 4))
  const reads = []
  for (let done = 0; done === 0 || done < count; done += step) {
    const more = done + step < count
    reads.push(() => read({ first: step, after: cursors[done - 1] ?? null }, done, done + step, { hasNextPage: more }))
  }
  for (let end = count; end > 0; end -= step) {
    const start = Math.max(0, end - step)
    reads.push(() => read({ last: step, before: cursors[end] ?? null }, start, end, { hasPreviousPage: start > 0 }))
  }
  if (count > 1) reads.push(() => read({ after: cursors[0], before: cursors[count - 1] }, 1, count - 1))
  for (const next of reads) {
    const fault = await next()
    if (fault) return fault
  }
  return undefined
}
