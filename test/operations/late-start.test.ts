import { copyFileSync, rmSync } from 'node:fs'
import { useJoinery } from 'graphql-joinery'
import { createYoga } from 'graphql-yoga'
import { expect, onTestFinished, test, vi } from 'vitest'
import { shopOn } from './support/shop.js'
import { eventually } from './support/wait.js'

const database = shopOn('sqlite')
const typeDefs = 'type Query { gates: [Gate!]! }  type Gate { id: ID! }'

test('getEnveloped gives a coded error until a late database is there, and needs no HTTP request to recover', async () => {
  const file = database.url.replace('sqlite:', '')
  const log = vi.spyOn(console, 'error').mockImplementation(() => {})
  const yoga = createYoga({ plugins: [useJoinery({ database: `${file}.late`, typeDefs })] })
  onTestFinished(async () => {
    log.mockRestore()
    await yoga.dispose()
    rmSync(`${file}.late`, { force: true })
  })
  const state = () => {
    try {
      return yoga.getEnveloped({}).schema.getType('Gate').name
    } catch (error) {
      return error.extensions?.code
    }
  }
  expect(state()).toBe('DATABASE_UNAVAILABLE')
  await eventually(() => log.mock.calls).toEqual([[expect.stringContaining('does not exist')]])
  copyFileSync(file, `${file}.late`)
  await eventually(state).toBe('Gate')
})

test('after one request getEnveloped has the schema', async () => {
  const yoga = createYoga({ plugins: [useJoinery({ database: database.url, typeDefs })] })
  onTestFinished(() => yoga.dispose())
  await yoga.fetch('http://localhost/graphql?query={__typename}')
  expect(yoga.getEnveloped({}).schema.getType('Gate').name).toBe('Gate')
})
