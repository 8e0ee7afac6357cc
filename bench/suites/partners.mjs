import { eagerResolvers } from '../baseline/eager.mjs'
import { sampleTables } from '../data/sample.mjs'
import { workloads } from '../data/workloads.mjs'
import { duel, timeColumns } from '../lib/duel.mjs'
import { LATENCY_MS } from '../lib/latency.mjs'
import { allocation } from '../lib/measure.mjs'
import { figure } from '../lib/report.mjs'

const CALLS = 30

async function measure(bench, withLatency) {
  const { url } = await bench.database(sampleTables())
  const cells = await duel(bench, url, workloads.W2.request, { resolvers: eagerResolvers, withLatency })
  const times = await bench.time(cells)
  const baseline = await allocation(cells[0], CALLS)
  const joinery = await allocation(cells[1], CALLS)
  return {
    ...timeColumns(times),
    'Baseline, kB': figure(baseline / 1000),
    'Joinery, kB': figure(joinery / 1000),
    'Allocation saved': `${Math.round(100 * (1 - joinery / baseline))}%`,
  }
}

async function run(bench) {
  await bench.case('Partners', () => measure(bench, false))
  if (bench.engine !== 'sqlite') await bench.case(`Partners, ${LATENCY_MS} ms of latency`, () => measure(bench, true))
}

export const sections = [
  {
    title: '50 of 2,000 partners with four relations',
    note:
      'The baseline loads eagerly, as an ORM does: one query after another for the relations, with full rows, and ' +
      "then graphql-js's executor. Sizes are what one request allocates on the JavaScript heap.",
    run,
  },
]
