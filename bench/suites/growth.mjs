import { blogTables, fanOutTables, partnerTables, sampleTables } from '../data/sample.mjs'
import { fanOut, largeResponse, workloads } from '../data/workloads.mjs'
import { duel } from '../lib/duel.mjs'
import { allocation } from '../lib/measure.mjs'
import { factor, figure, verdict } from '../lib/report.mjs'

/** "About the same". */
const MAX_TABLE_GROWTH = 1.3
const MAX_RESULT_GROWTH = 12
const CALLS = 3

const checkedCell = async (bench, { url }, request) => (await duel(bench, url, request))[1]

const growthColumns = ([tenth, full]) => ({
  'A tenth, ms': figure(tenth),
  'Full size, ms': figure(full),
  Growth: factor(full / tenth),
})

async function largerTables(bench) {
  for (const { name, request } of [workloads.W1, workloads.W2, workloads.W3, workloads.W5, workloads.W6]) {
    await bench.case(`${name}, larger tables`, async () => {
      const small = await bench.database([...blogTables(200), ...partnerTables(200)], 'tenth')
      const large = await bench.database(sampleTables())
      const times = await bench.time([
        await checkedCell(bench, small, request),
        await checkedCell(bench, large, request),
      ])
      const isMet = times[1] / times[0] <= MAX_TABLE_GROWTH
      return { ...growthColumns(times), Target: verdict(`≤ ${MAX_TABLE_GROWTH}×`, isMet) }
    })
  }
}

const RESULTS = [
  { name: '2,000 posts with their comments', tables: sampleTables, requests: [200, 2_000].map(largeResponse) },
  { name: '5,000 parents with 25 children', tables: fanOutTables, in: 'fan-out', requests: [500, 5_000].map(fanOut) },
]

async function largerResults(bench) {
  for (const result of RESULTS) {
    await bench.case(result.name, async () => {
      const database = await bench.database(result.tables(), result.in)
      const cells = []
      for (const request of result.requests) cells.push(await checkedCell(bench, database, request))
      const times = await bench.time(cells)
      const bytes = [await allocation(cells[0], CALLS), await allocation(cells[1], CALLS)]
      const isMet = Math.max(times[1] / times[0], bytes[1] / bytes[0]) <= MAX_RESULT_GROWTH
      return {
        ...growthColumns(times),
        'A tenth, MB': figure(bytes[0] / 1e6),
        'Full size, MB': figure(bytes[1] / 1e6),
        'Memory growth': factor(bytes[1] / bytes[0]),
        Target: verdict(`both ≤ ${MAX_RESULT_GROWTH}×`, isMet),
      }
    })
  }
}

export const sections = [
  {
    title: 'Ten times the rows in the tables',
    note: 'The same page from 5,000 and from 50,000 posts, or from 200 and from 2,000 partners.',
    run: largerTables,
  },
  {
    title: 'Ten times the rows returned',
    note: "From the same tables. Sizes are what one request allocates on the main thread's JavaScript heap.",
    run: largerResults,
  },
]
