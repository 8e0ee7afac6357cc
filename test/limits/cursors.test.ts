import { createGateway, hasMany } from 'graphql-joinery'
import { describe, expect, onTestFinished, test } from 'vitest'
import { fixture, ids } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const config = {
  typeDefs: `
    type Query { people: [Person!]!  person(id: ID!): Person  badges: [Badge!]! }
    type Person @tree { id: ID!  name: String!  salary: Int  ranked: [Person!]!  paid: [Person!]! }
    type Badge @tree(key: "serial") { name: String! }`,
  types: {
    Person: {
      policy: async ({ tenant }) => ({ tenant: { eq: tenant } }),
      fieldPolicy: { salary: ({ isAdmin }) => isAdmin === true },
      relations: {
        ranked: hasMany('Person', { foreignKey: 'parent_id', orderBy: [{ secret: 'ASC' }] }),
        paid: hasMany('Person', { foreignKey: 'parent_id', orderBy: [{ salary: 'DESC' }] }),
      },
    },
  },
  cursorSecret: 'a secret for the tests',
}
const reader = { tenant: 'a' }
const readable = (cursor) => Buffer.from(cursor, 'base64url').toString('latin1')

describe.each(engines)('cursors and readers on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      people: {
        columns: {
          id: 'int',
          parent_id: 'int null',
          name: 'varchar(9)',
          salary: 'int',
          secret: 'varchar(20)',
          tenant: 'varchar(9)',
        },
        rows: [
          { id: 1, parent_id: null, name: 'ada', salary: 77_701, secret: 'hidden-z', tenant: 'a' },
          { id: 2, parent_id: 1, name: 'cy', salary: 77_702, secret: 'hidden-y', tenant: 'a' },
          { id: 3, parent_id: 1, name: 'bob', salary: 77_703, secret: 'hidden-x', tenant: 'a' },
          { id: 4, parent_id: 1, name: 'di', salary: 77_704, secret: 'hidden-w', tenant: 'b' },
        ],
      },
      badges: {
        columns: { serial: 'int', parent_id: 'int null', name: 'varchar(9)' },
        key: ['serial'],
        rows: [
          { serial: 77_701, parent_id: null, name: 'gold' },
          { serial: 77_702, parent_id: 77_701, name: 'tin' },
        ],
      },
    },
    ...config,
  })
  const page = (field, args, after) =>
    `page: ${field}(${args} first: 1 ${after ? `after: "${after}"` : ''}) { edges { cursor node { name } } }`
  const ofAda = (selection) => `{ person(id: 1) { ${selection} } }`
  const atRoot = (selection) => `{ ${selection} }`
  const edgeOf = (data) => (data.person ?? data).page.edges[0]

  async function another(more) {
    const gateway = await createGateway({ database: app.database.url, ...config, ...more })
    onTestFinished(() => gateway.close())
    return (query) => gateway.execute({ query, context: { ...reader } })
  }

  test.each([
    ['a column that is not exposed', ofAda, 'rankedConnection', '', 'cy'],
    ['a denied field', ofAda, 'paidConnection', '', 'cy'],
    ['a key that is not exposed', atRoot, 'badgesConnection', '', 'tin'],
    ['such a key, breadth-first', atRoot, 'badgesTree', '', 'tin'],
    ['such a key, depth-first', atRoot, 'badgesTree', 'order: DEPTH_FIRST', 'tin'],
  ])('a cursor hides %s, and works on a second gateway', async (_name, place, field, args, next) => {
    const { cursor } = edgeOf(await app.data(place(page(field, args)), {}, reader))
    expect(cursor + readable(cursor)).not.toMatch(/hidden|7770/)
    const { data } = await (await another())(place(page(field, args, cursor)))
    expect(edgeOf(data).node.name).toBe(next)
  })

  test('a sealed cursor is refused under another secret, for another order, and with any byte changed', async () => {
    const { cursor } = edgeOf(await app.data(ofAda(page('rankedConnection', '')), {}, reader))
    const { errors } = await (await another({ cursorSecret: 'another secret for the tests' }))(
      ofAda(page('rankedConnection', '', cursor)),
    )
    expect(errors[0].extensions.code).toBe('BAD_USER_INPUT')
    expect((await app.error(ofAda(page('paidConnection', '', cursor)), {}, reader)).code).toBe('BAD_USER_INPUT')
    const bytes = Buffer.from(cursor, 'base64url')
    for (const place of bytes.keys()) {
      const damaged = Buffer.from(bytes.map((byte, i) => byte ^ (i === place))).toString('base64url')
      expect((await app.error(ofAda(page('rankedConnection', '', damaged)), {}, reader)).code).toBe('BAD_USER_INPUT')
    }
  })

  test('earlier secrets open cursors, and seal none', async () => {
    const { cursor } = edgeOf(await app.data(ofAda(page('rankedConnection', '')), {}, reader))
    const ask = await another({ cursorSecret: ['the next secret for the tests', 'short', config.cursorSecret] })
    const next = edgeOf((await ask(ofAda(page('rankedConnection', '', cursor)))).data)
    expect(next.node.name).toBe('cy')
    expect((await app.error(ofAda(page('rankedConnection', '', next.cursor)), {}, reader)).code).toBe('BAD_USER_INPUT')
    for (const cursorSecret of [[], ['short', config.cursorSecret], [config.cursorSecret, undefined]]) {
      await expect(another({ cursorSecret })).rejects.toThrow('cursorSecret')
    }
  })

  // Clients keep cursors across releases. If one of these must change, the old one must still be read.
  test.each([
    ['plain', atRoot, 'peopleConnection', 'orderBy: [{ name: ASC }]', 'ARPF6T2galsiYWRhIiwiMSJd', 'bob'],
    [
      'sealed',
      ofAda,
      'rankedConnection',
      '',
      'ArEfUcmkWC3XgVP6k31368LcZ7NrhOY24awskwzrAtrv16WAOzX4uMUUM0OKpRNdGKP6hpp1ROAftGJyYQ',
      'cy',
    ],
    [
      'depth-first',
      ofAda,
      'descendantsConnection',
      'order: DEPTH_FIRST, orderBy: [{ name: ASC }]',
      'AeVrTGBaVFsiMyIsIjIiLG51bGxd',
      'cy',
    ],
  ])('the stored format of a %s cursor', async (_name, place, field, args, cursor, next) => {
    expect(edgeOf(await app.data(place(page(field, args)), {}, reader)).cursor).toBe(cursor)
    expect(edgeOf(await app.data(place(page(field, args, cursor)), {}, reader)).node.name).toBe(next)
    const ask = await another({ cursorSecret: ['the next secret for the tests', config.cursorSecret] })
    expect(edgeOf((await ask(place(page(field, args, cursor)))).data).node.name).toBe(next)
  })

  test("one reader's cached plan never serves another, in turn or at once", async () => {
    const query = '{ people { id } peopleCount last: people(orderBy: [{ id: DESC }], limit: 1) { salary } }'
    const views = [
      [
        { tenant: 'a', isAdmin: true },
        { people: ids(1, 2, 3), peopleCount: 3, last: [{ salary: 77_703 }] },
      ],
      [{ tenant: 'a' }, { people: ids(1, 2, 3), peopleCount: 3, last: [{ salary: null }] }],
      [
        { tenant: 'b', isAdmin: true },
        { people: ids(4), peopleCount: 1, last: [{ salary: 77_704 }] },
      ],
      [{}, { people: [], peopleCount: 0, last: [] }],
    ]
    const check = async ([context, expected]) => expect((await app.ask(query, {}, context)).data).toEqual(expected)
    for (const view of [...views, ...views.toReversed()]) await check(view)
    await Promise.all([...views, ...views, ...views].map(check))
  })

  test.each([
    'peopleConnection(orderBy: [{ salary: ASC }]) { edges { cursor } }',
    'peopleTree { edges { pathOf(field: SALARY) } }',
    'peopleTree(follow: { salary: { gt: 1 } }) { totalCount }',
    'person(id: 1) { subtree(fields: [SALARY]) }',
  ])('what an admin asked before is still denied to others: %s', async (selection) => {
    await app.data(atRoot(selection), {}, { ...reader, isAdmin: true })
    expect((await app.error(atRoot(selection), {}, reader)).code).toBe('FORBIDDEN')
  })
})
