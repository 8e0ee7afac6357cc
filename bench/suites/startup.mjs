import { createGateway } from '../../dist/index.js'
import { assertSame, dataOf } from '../lib/answers.mjs'
import { count, factor, figure, verdict } from '../lib/report.mjs'

const TABLES = 200
const LINKS = [1, 2, 3, 4, 5]
const MAX_MS = 2_000
const MAX_TYPE_GROWTH = 10

/** Table `n` refers to the five before it. The first five make up the number with references to themselves. */
const targetOf = (n, link) => (n > link ? n - link : n)
const numbers = (length) => Array.from({ length }, (_, n) => n + 1)

const tableOf = (n) => ({
  name: `thing_${n}`,
  columns: {
    id: 'integer',
    name: 'string',
    amount: 'integer',
    created_at: 'moment',
    ...Object.fromEntries(LINKS.map((link) => [`link${link}_id`, 'integer'])),
  },
  references: Object.fromEntries(LINKS.map((link) => [`link${link}_id`, `thing_${targetOf(n, link)}`])),
  size: 1,
  row: (id) => [id, `Thing ${n}`, n, '2024-01-01 00:00:00', ...LINKS.map(() => id)],
})

/** A foreign key between two tables is a field on both of them. */
function typeDefsFor(tables) {
  const types = numbers(tables).map((n) => {
    const toOne = LINKS.map((link) => `link${link}: Thing${targetOf(n, link)}!`)
    const toMany = LINKS.filter((link) => n + link <= tables).map((link) => `users${link}: [Thing${n + link}!]!`)
    return `type Thing${n} { id: ID!  name: String!  amount: Int!  createdAt: DateTime!  ${[...toOne, ...toMany].join('  ')} }`
  })
  const roots = numbers(tables).map((n) => `things${n}: [Thing${n}!]!  thing${n}(id: ID!): Thing${n}`)
  return [`type Query { ${roots.join('  ')} }`, ...types].join('\n')
}

/** From the call of `createGateway` to the first answer, which includes graphql-js's check of the schema. */
async function startsWith(bench, tables) {
  const { url } = await bench.database(numbers(tables).map(tableOf), `${tables} tables`)
  const config = { database: url, typeDefs: typeDefsFor(tables) }
  const query = '{ thing10(id: 1) { link3 { name } users2 { name } } }'
  async function start() {
    const gateway = await createGateway(config)
    try {
      const thing10 = { link3: { name: 'Thing 7' }, users2: [{ name: 'Thing 12' }] }
      assertSame(await dataOf(gateway, { query }), { thing10 })
      return Object.keys(gateway.schema.getTypeMap()).length
    } finally {
      await gateway.close()
    }
  }
  return { start, types: await start() }
}

const run = (bench) =>
  bench.case(`Start with ${TABLES} tables`, async () => {
    const small = await startsWith(bench, TABLES / 10)
    const large = await startsWith(bench, TABLES)
    const [tenth, full] = await bench.time([small.start, large.start])
    return {
      'A tenth, ms': figure(tenth),
      'Full size, ms': figure(full),
      Growth: factor(full / tenth),
      'A tenth, types': count(small.types),
      'Full size, types': count(large.types),
      Target: [
        verdict(`≤ ${MAX_MS / 1000} s`, full <= MAX_MS),
        verdict(`types ≤ ${MAX_TYPE_GROWTH}×`, large.types / small.types <= MAX_TYPE_GROWTH),
      ].join('; '),
    }
  })

export const sections = [
  {
    title: 'Start-up',
    note:
      'Each table has 5 foreign keys, served in both directions. The time covers connecting, reading the catalog, ' +
      'building the schema, a first answer and closing, in a process that has loaded the package.',
    run,
  },
]
