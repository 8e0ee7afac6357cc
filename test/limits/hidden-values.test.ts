// Ways in which a value could reach a reader without being selected.
import { belongsToMany, createGateway, through } from 'graphql-joinery'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { Cursors } from '../../src/cursors/format.js'
import { fixture } from '../support/fixture.js'
import { engines } from '../support/scratch.js'

const never = () => false
const cursorSecret = 'a secret for the tests'
const config = {
  typeDefs: `
    type Query { users: [User!]!  user(id: ID!): User }
    type User { id: ID!  name: String!  salary: Decimal  greeting: String  tip: String  cities: [City!]!  blocked: [User!]! }
    type Visit { id: ID!  doctor: Doctor }
    type Doctor { id: ID! }
    type City { id: ID! }
    type Block { id: ID!  a: Int  b: Int }`,
  types: {
    User: {
      fieldPolicy: { salary: never },
      relations: {
        cities: through([{ relation: 'visits', as: 'visit' }, 'doctor', 'city']),
        blocked: belongsToMany('User', {
          table: 'blocks',
          foreignPivotKey: 'a',
          relatedPivotKey: 'b',
          pivot: 'Block',
          symmetric: true,
        }),
      },
    },
    Visit: { fieldPolicy: { doctor: never } },
    Block: { fieldPolicy: { a: never, b: never } },
  },
  resolvers: { User: { greeting: ({ name }) => `hello ${name}`, tip: { needs: ['salary'], resolve: () => 'save' } } },
  cursorSecret,
}

describe.each(engines)('on %s', (engine) => {
  const app = fixture(engine, {
    tables: {
      users: {
        columns: { id: 'int', name: 'varchar(9)', salary: 'varchar(9)' },
        rows: [1, 2, 3].map((id) => ({ id, name: 'ada', salary: '85,000' })),
      },
      cities: { columns: { id: 'int' }, rows: [{ id: 1 }, { id: 2 }, { id: 3 }] },
      doctors: {
        columns: { id: 'int', city_id: 'int references cities' },
        rows: [1, 2, 3].map((id) => ({ id: 770 + id, city_id: id })),
      },
      visits: {
        columns: { id: 'int', user_id: 'int references users', doctor_id: 'int references doctors' },
        rows: [1, 2, 3, 4].map((id) => ({ id, user_id: id === 4 ? 2 : 1, doctor_id: 770 + Math.min(id, 3) })),
      },
      blocks: {
        columns: { id: 'int', a: 'int', b: 'int' },
        rows: [
          { id: 1, a: 1, b: 2 },
          { id: 2, a: 3, b: 1 },
        ],
      },
    },
    ...config,
  })
  const plain = (order, ...values) => new Cursors(order, false).write(values)
  const CITIES = 'City,@key0 asc,0@key0 asc,1@key0 asc'
  const cities = (args) =>
    `{ users(limit: 2) { page: citiesConnection(${args}) { nodes { id } pageInfo { hasNextPage } } } }`
  const pagesOf = ({ users }) =>
    users.map(({ page }) => page.nodes.map(({ id }) => id).join() + (page.pageInfo.hasNextPage ? '+' : ''))

  test.each(['greeting', 'tip'])('the error of %s does not quote a denied value that it needs', async (field) => {
    expect(JSON.stringify(await app.ask(`{ users { ${field} } }`))).not.toContain('85,000')
  })

  test.each([
    ['the key of a row on the way that has no name', 'citiesConnection', '2'],
    ['the direction of a symmetric row whose keys are denied', 'blockedConnection', '3'],
  ])('a cursor seals %s', async (_, field, next) => {
    const edge = async (args) =>
      (await app.data(`{ user(id: 1) { page: ${field}(first: 1 ${args}) { edges { cursor node { id } } } } }`)).user
        .page.edges[0]
    const { cursor } = await edge('')
    expect(Buffer.from(cursor, 'base64url')[0]).toBe(2)
    expect((await edge(`after: "${cursor}"`)).node.id).toBe(next)
  })

  test('a stored plain cursor of such a list still opens, under each parent, whatever its hidden value', async () => {
    for (const doctor of ['771', '0', '999']) {
      expect(pagesOf(await app.data(cities(`first: 1, after: "${plain(CITIES, '1', '1', doctor)}"`)))).toEqual([
        '2+',
        '3',
      ])
      expect(pagesOf(await app.data(cities(`last: 1, before: "${plain(CITIES, '3', '3', doctor)}"`)))).toEqual([
        '2',
        '',
      ])
    }
    expect(pagesOf(await app.data(cities(`after: "${plain(CITIES, '1', '9', '771')}"`)))).toEqual(['2,3', '3'])
  })

  test('so does one whose hidden value comes before a shown one, in a list past listSize and after its edge has gone', async () => {
    const relations = { cities: through(['visits', { relation: 'doctor', as: 'doctor' }, 'city']) }
    const types = { User: { relations: { ...config.types.User.relations, ...relations } } }
    const gateway = await createGateway({ ...config, database: app.database.url, types, limits: { listSize: 2 } })
    onTestFinished(() => gateway.close())
    for (const values of [
      ['1', '1', '771'],
      ['1', '999', '771'],
      ['0', '7', '770'],
    ]) {
      const query = `{ user(id: 1) { citiesConnection(first: 1, after: "${plain(CITIES, ...values)}") { nodes { id } } } }`
      expect((await gateway.execute({ query })).data.user.citiesConnection.nodes).toEqual([
        { id: values[0] === '0' ? '1' : '2' },
      ])
    }
  })

  test('where only a hidden value tells two edges apart, it needs the upgrade step', async () => {
    const warned = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
    onTestFinished(() => warned.mockRestore())
    const relations = { cities: through(['visits', 'doctor', { relation: 'city', as: 'place' }]) }
    await app.database.run('insert into visits values (5, 3, 771), (6, 3, 771)')
    const query = `{ user(id: 3) { citiesConnection(after: "${plain(CITIES, '1', '5', '771')}") { nodes { id } } } }`
    const ask = async (cursorSecret) => {
      const types = { ...config.types, User: { relations: { ...config.types.User.relations, ...relations } } }
      const gateway = await createGateway({ ...config, database: app.database.url, types, cursorSecret })
      return gateway.execute({ query }).finally(() => gateway.close())
    }
    expect((await ask(cursorSecret)).errors[0].extensions.code).toBe('BAD_USER_INPUT')
    expect(warned.mock.calls[0][0]).toContain('cursorSecret: [')
    expect((await ask(['a new secret for the tests', cursorSecret])).data.user.citiesConnection.nodes).toEqual([
      { id: '1' },
    ])
  })
})
