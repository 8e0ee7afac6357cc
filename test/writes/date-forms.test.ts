import { expect, test } from 'vitest'
import { fixture } from '../support/fixture.js'

const INSTANT = '2024-03-05T10:00:00.250Z'

/** A column's declared type, its present value, and how INSTANT must then be stored. */
const FORMS = {
  milliseconds: ['integer', 1709280900123, 1709632800250],
  prisma: ['datetime', 1709280900000, 1709632800250],
  seconds: ['integer', 1709280900, 1709632800],
  fractional: ['real', 1709280900.5, 1709632800.25],
  julian: ['real', 2460370.84375, expect.closeTo(2460374.91666956, 7)],
  spaced: ['text', '2024-03-01 08:15:00', '2024-03-05 10:00:00.250'],
  iso: ['text', '2024-03-01T08:15:00.000Z', '2024-03-05T10:00:00.250Z'],
  sequelize: ['text', '2024-03-01 08:15:00.000 +00:00', '2024-03-05 10:00:00.250 +00:00'],
  rails: ['timestamp', '2024-03-01 08:15:00.123456', '2024-03-05 10:00:00.250000'],
  empty: ['datetime', null, 1709632800250],
}
const each = (part) => Object.entries(FORMS).map(([name, form]) => part(name, ...form))

const app = fixture('sqlite', {
  tables: {
    events: {
      columns: {
        id: 'serial',
        deleted_at: 'integer null',
        ...Object.fromEntries(each((name, type) => [name, `${type} null`])),
      },
      rows: [{ id: 1, deleted_at: 1709280900123, ...Object.fromEntries(each((name, _, value) => [name, value])) }],
    },
  },
  typeDefs: `type Query { events: [Event!]! }  type Event { id: ID! ${each((name) => `${name}: DateTime`)} }`,
  types: { Event: { mutations: true, softDelete: 'deleted_at' } },
})

test("on SQLite a date is stored in the form of its column's other values", async () => {
  const { row } = await app.data(
    `mutation { row: createEvent(input: { ${each((name) => `${name}: "${INSTANT}"`)} }) { ${each((name) => name)} } }`,
  )
  expect(row).toEqual({ ...Object.fromEntries(each((name) => [name, INSTANT])), seconds: '2024-03-05T10:00:00Z' })
  await app.data('mutation { deleteEvent(id: 2) }')
  const [stored] = await app.database.rows('select * from events where id = 2')
  expect(stored).toMatchObject(Object.fromEntries(each((name, _type, _value, expected) => [name, expected])))
  expect(stored.deleted_at).toBeGreaterThan(1709280900123)
})
