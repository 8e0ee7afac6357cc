// The world on a real database, beside its oracle.
import { isDeepStrictEqual } from 'node:util'
import { execute, parse } from 'graphql'
import { createGateway } from 'graphql-joinery'
import { afterAll, beforeAll } from 'vitest'
import { scratch } from '../support/scratch.js'
import { configOf } from './describe.js'
import { answer, CURSOR, withoutResolvers } from './oracle.js'
import { tablesFor } from './rows.js'
import { Store } from './store.js'
import { types as worldTypes } from './world.js'

const schemas = new WeakMap()

/** For the tests of one `describe`. `paths` are the ways to ask, each giving `{ data, errors, statements }`. */
export function world(engine, seed, types = worldTypes) {
  const store = new Store(types, tablesFor(seed))
  let gateway = null
  let batching = null
  const explained = async (on, request) => {
    const { extensions, ...result } = await (await on).execute({ ...request, explain: true })
    return { ...result, statements: extensions?.joinery.statements }
  }
  const self = {
    store,
    paths: {
      fast: (request) => explained(gateway, request),
      resolvers: ({ query, variables, context = {} }) =>
        execute({ schema: gateway.schema, document: parse(query), variableValues: variables, contextValue: context }),
      batch(request) {
        batching ??= createGateway({ database: self.database.url, ...configOf(types, 'batch') })
        return explained(batching, request)
      },
    },
    expected: (request) => answer(store, self.schema, request),

    /** How the paths differ from `expected`, in words; undefined if they agree and the fast one is one statement. */
    async fault(request, paths = Object.keys(self.paths), expected = self.expected(request)) {
      for (const path of paths) {
        const { data, errors, statements = [] } = await self.paths[path](request)
        const wrong = errors ? errorText(errors[0]) : difference(comparable(expected), comparable(data))
        const isSplit = path === 'fast' && statements.length > 1
        const fault = wrong ?? (isSplit ? `${statements.length} statements: ${statements.at(-1).reason}` : undefined)
        if (fault) return `The ${path} path: ${fault}\n${statements.at(-1)?.sql ?? ''}`
      }
      return undefined
    },
  }
  beforeAll(async () => {
    self.database = await scratch(engine)
    await self.database.create(store.tables)
    gateway = await createGateway({ database: self.database.url, ...configOf(types) })
    if (!schemas.has(types)) schemas.set(types, withoutResolvers(gateway.schema))
    self.schema = schemas.get(types)
  })
  afterAll(async () => {
    await gateway?.close()
    await (await batching)?.close()
    await self.database?.drop()
  })
  return self
}

function errorText(error) {
  const causes = []
  for (let cause = error; cause; cause = cause.originalError ?? cause.cause) causes.push(cause.message)
  return [...new Set(causes)].join(' < ')
}

/** Without the text of cursors and the last digits of floats. */
export function comparable(data) {
  return JSON.parse(
    JSON.stringify(data, (key, value) => {
      if (/cursor$/i.test(key) && value !== null) return CURSOR
      return typeof value === 'number' ? Number(value.toPrecision(12)) : value
    }),
  )
}

/** The innermost list or object that differs. The order of keys counts, as it does in GraphQL. */
function difference(expected, got, path = 'data') {
  if (JSON.stringify(expected) === JSON.stringify(got)) return undefined
  const isNested = (value) => typeof value === 'object' && value !== null
  if (isNested(expected) && isNested(got) && isDeepStrictEqual(Object.keys(expected), Object.keys(got))) {
    const keys = Object.keys(expected).filter((key) => JSON.stringify(expected[key]) !== JSON.stringify(got[key]))
    const isDeeper = keys.length === 1 || JSON.stringify(expected).length > 400
    if (isDeeper && isNested(expected[keys[0]]))
      return difference(expected[keys[0]], got[keys[0]], `${path}.${keys[0]}`)
  }
  return `at ${path}\n  expected ${JSON.stringify(expected)}\n  got      ${JSON.stringify(got)}`
}
