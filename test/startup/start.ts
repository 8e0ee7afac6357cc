import { createGateway } from 'graphql-joinery'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { scratch } from '../support/scratch.js'

/** A database for the tests of one `describe`, on which each starts gateways of its own. */
export function starter(engine, tables) {
  const self = {
    async start(config) {
      const gateway = await createGateway({ database: self.database.url, ...config })
      onTestFinished(() => gateway.close())
      return gateway
    },
    /** The data of a query that must succeed under a config. */
    async data(config, query) {
      const { data, errors } = await (await self.start(config)).execute({ query })
      expect(errors).toBeUndefined()
      return JSON.parse(JSON.stringify(data))
    },
    /** The message with which a config is refused. */
    async refusal(config) {
      const error = await self.start(config).then(
        () => undefined,
        (reason) => reason,
      )
      expect(error?.name, error?.stack).toBe('SetupError')
      return error.message
    },
  }
  beforeAll(async () => {
    self.database = await scratch(engine)
    await self.database.create(tables)
  })
  afterAll(() => self.database?.drop())
  return self
}
