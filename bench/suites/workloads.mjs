import { sampleTables } from '../data/sample.mjs'
import { workloads } from '../data/workloads.mjs'
import { duel, timeColumns } from '../lib/duel.mjs'
import { LATENCY_MS } from '../lib/latency.mjs'
import { geometricMean } from '../lib/measure.mjs'
import { factor, verdict } from '../lib/report.mjs'

const MIN_MEAN_SPEED = 2

async function run(bench, withLatency) {
  const suffix = withLatency ? ', latency' : ''
  const speeds = []
  for (const { name, request } of Object.values(workloads)) {
    await bench.case(name + suffix, async () => {
      const { url } = await bench.database(sampleTables())
      const times = await bench.time(await duel(bench, url, request, { withLatency }))
      const speed = times[0] / times[1]
      speeds.push(speed)
      return { ...timeColumns(times), Target: verdict('≥ 1×', speed >= 1) }
    })
  }
  if (speeds.length < Object.keys(workloads).length) return
  const mean = geometricMean(speeds)
  bench.row('Geometric mean', { Speed: factor(mean), Target: verdict(`≥ ${MIN_MEAN_SPEED}×`, mean >= MIN_MEAN_SPEED) })
}

export const sections = [
  {
    title: 'Workloads',
    note:
      "The baseline is DataLoader on graphql-js's executor, with cached documents, prepared statements and " +
      'per-parent limits in SQL.',
    run: (bench) => run(bench, false),
  },
  {
    title: `Workloads with ${LATENCY_MS} ms of latency`,
    note: 'A proxy adds the latency to each round trip to the database. SQLite has none.',
    run: (bench) => bench.engine !== 'sqlite' && run(bench, true),
  },
]
