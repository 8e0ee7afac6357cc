// Ways in which a value could reach a reader without being selected.
import { scryptSync } from 'node:crypto'
import { belongsToMany, through } from 'graphql-joinery'
import { describe, expect, test } from 'vitest'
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

  test('a plain cursor of such a list is refused, whether or not it guesses the hidden value', async () => {
    const order = 'City,@key0 asc,0@key0 asc,1@key0 asc'
    const cities = (cursor) => `{ user(id: 1) { citiesConnection(first: 1, after: "${cursor}") { nodes { id } } } }`
    const key = () => scryptSync(cursorSecret, 'graphql-joinery cursors', 64)
    const genuine = new Cursors(order, true, [key]).write(['1', '1', '771'])
    expect((await app.data(cities(genuine))).user.citiesConnection.nodes).toEqual([{ id: '2' }])
    for (const doctor of ['771', '0', '999']) {
      const forged = new Cursors(order, false, []).write(['1', '1', doctor])
      expect((await app.error(cities(forged))).code).toBe('BAD_USER_INPUT')
    }
  })
})
