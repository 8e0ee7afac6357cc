import { sql } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
import { fixture, ids } from './support/fixture.js'
import { engines } from './support/scratch.js'

const mine = { owner: { eq: 1 } }

describe.each(engines)('a policy on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      memos: {
        columns: { id: 'int', owner: 'int', sent: 'date', meta: 'json' },
        rows: [1, 2].map((id) => ({ id, owner: id, sent: `2024-01-0${id}`, meta: {} })),
      },
    },
    typeDefs: 'type Query { memos: [Memo!]! }  type Memo @tree(parentKey: "owner") { id: ID! }',
    types: { Memo: { policy: ({ filter }) => filter } },
  })

  test.each(
    Object.entries({
      'a fragment': sql`owner = 1`,
      'a Date': new Date(),
      'a Map': new Map([['owner', mine.owner]]),
      'a Promise inside or': { or: [mine, Promise.resolve(mine)] },
      'a fragment inside and': { and: [sql`owner = 1`] },
      'a Date for operators': { sent: new Date() },
      'a Promise for a relation': { children: { some: Promise.resolve(mine) } },
      'a Promise for an operand': { owner: { neq: Promise.resolve(2) } },
      'a fragment in a list': { owner: { notIn: [sql`2`] } },
      'a Promise inside a JSON operand': { meta: { contains: Promise.resolve({ a: 1 }) } },
    }),
  )('that gives %s is a fault of the server, and shows nothing', async (_, filter) => {
    const { data, errors } = await app.ask('{ memos { id } }', undefined, { filter })
    expect([data, errors[0].extensions.code]).toEqual([null, 'INTERNAL_SERVER_ERROR'])
  })

  test.each([
    [true, [1, 2]],
    [false, []],
    [null, []],
    [undefined, []],
    [{ sent: { lt: new Date('2024-01-02') } }, [1]],
  ])('that gives %j keeps its meaning', async (filter, shown) => {
    expect(await app.data('{ memos { id } }', undefined, { filter })).toEqual({ memos: ids(...shown) })
  })
})
