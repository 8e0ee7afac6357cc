import { createGateway } from '../../dist/index.js'
import { loaderResolvers } from '../baseline/loaders.mjs'
import { createBaseline } from '../baseline/server.mjs'
import { fanOutTables, sampleTables } from '../data/sample.mjs'
import { typeDefs } from '../data/schema.mjs'
import { fanOut, workloads } from '../data/workloads.mjs'
import { respond } from '../lib/answers.mjs'
import { duel, timeColumns } from '../lib/duel.mjs'

const VIEWER = 7
const LAST_PRIVATE_CATEGORY = 2_000

/** Each call gets a new server. An unrelated query has opened one connection and made graphql-js check the schema. */
function onNewServer(bench, create, request) {
  let server
  bench.own({ close: () => server?.close() })
  return {
    async before() {
      await server?.close()
      server = undefined
      server = await create()
      await respond(server, { query: '{ category(id: 1) { id } }' })
    },
    run: () => respond(server, request),
  }
}

async function firstExecution(bench, { request }) {
  const { url } = await bench.database(sampleTables())
  await duel(bench, url, request)
  return bench.time([
    onNewServer(bench, () => createBaseline(url, loaderResolvers), request),
    onNewServer(bench, () => createGateway({ database: url, typeDefs }), request),
  ])
}

/** Posts are visible in public categories, and to their author. */
async function withPolicy(bench, { request }) {
  const { url } = await bench.database(sampleTables())
  const policy = ({ viewer }) => ({
    or: [{ category_id: { gt: LAST_PRIVATE_CATEGORY } }, { author_id: { eq: viewer } }],
  })
  const posts = `(category_id > ${LAST_PRIVATE_CATEGORY} or author_id = ${VIEWER})`
  const sides = { types: { Post: { policy } }, resolvers: (db) => loaderResolvers(db, { posts }) }
  return bench.time(await duel(bench, url, { ...request, context: { viewer: VIEWER } }, sides))
}

async function wideFanOut(bench) {
  const { url } = await bench.database(fanOutTables(), 'fan-out')
  return bench.time(await duel(bench, url, fanOut(5_000)))
}

async function run(bench) {
  const add = (name, measure) => bench.case(name, async () => timeColumns(await measure()))
  for (const workload of [workloads.W1, workloads.W3]) {
    await add(`First execution of ${workload.name}`, () => firstExecution(bench, workload))
    await add(`A policy on ${workload.name}`, () => withPolicy(bench, workload))
  }
  await add('5,000 parents with 25 children each', () => wideFanOut(bench))
}

export const sections = [
  {
    title: 'Special cases',
    note:
      'Beside the DataLoader baseline. A first execution is on a new server with one open connection, in a warm ' +
      'process: nothing is parsed, planned or prepared yet. The baseline has the policy written into its SQL.',
    run,
  },
]
