import { createGateway } from 'graphql-joinery'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { scratch } from './scratch.js'

/**
 * A gateway on a scratch database, for the tests of one `describe`. `tables` are those of tables.ts, `sql` is run after
 * them, `connectTo` changes the URL, and the rest is the config.
 */
export function fixture(engine, { tables = {}, sql, connectTo = (url) => url, ...config }) {
  const self = {
    /** The result as a client would get it, with the number of statements beside it. */
    async ask(query, variables, context) {
      const { extensions, ...result } = await self.gateway.execute({ query, variables, context, explain: true })
      const statements = extensions?.joinery.statements ?? []
      return { ...JSON.parse(JSON.stringify(result)), statements: statements.length, explained: statements }
    },
    /** Another gateway on the same database, for the current test. */
    async open(changes) {
      const gateway = await createGateway({ database: connectTo(self.database.url), ...config, ...changes })
      onTestFinished(gateway.close)
      return gateway
    },
    /** The data of a request that must succeed. */
    async data(query, variables, context) {
      const { data, errors } = await self.ask(query, variables, context)
      expect(errors).toBeUndefined()
      return data
    },
    /** The first error of a request that must fail, as `{ code, message, path }`. */
    async error(query, variables, context) {
      const { errors = [] } = await self.ask(query, variables, context)
      expect(errors.length).toBeGreaterThan(0)
      return { code: errors[0].extensions?.code, message: errors[0].message, path: errors[0].path }
    },
  }
  beforeAll(async () => {
    self.database = await scratch(engine)
    if (Object.keys(tables).length > 0) await self.database.create(tables)
    if (sql) await self.database.run(sql)
    self.gateway = await createGateway({ database: connectTo(self.database.url), ...config })
  })
  afterAll(async () => {
    await self.gateway?.close()
    await self.database?.drop()
  })
  return self
}

export const ids = (...keys) => keys.map((key) => ({ id: String(key) }))
