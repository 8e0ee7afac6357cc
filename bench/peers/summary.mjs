// The comparison's results as Markdown, with Joinery's targets.
import { geometricMean } from '../lib/measure.mjs'
import { factor, figure, table, verdict } from '../lib/report.mjs'
import { contenders } from './contenders.mjs'

const MEASURES = {
  requestsPerSecond: 'Requests a second',
  databaseCpuMs: 'Database CPU a request, ms',
  serverCpuMs: 'Server CPU a request, ms',
  residentMb: 'Resident memory of the server, MB',
}

const MIN_MEAN_OVER_DATALOADER = 2.7

/** Joinery's `measure` over the highest among `others`, with the bound for each workload that has one. */
const RATIOS = [
  {
    title: 'Speed over the best peer',
    measure: 'requestsPerSecond',
    others: Object.keys(contenders).filter((id) => contenders[id].isPeer),
    least: { W1: 1.7, W2: 1.7, W3: 1.7, W4: 1.25, W5: 1.1, W6: 1.7 },
  },
  {
    title: 'Speed over hand-written SQL',
    measure: 'requestsPerSecond',
    others: ['floor'],
    least: { W3: 0.8, W4: 0.8, W6: 0.8 },
  },
  { title: 'Speed over DataLoader', measure: 'requestsPerSecond', others: ['dataloader'] },
  {
    title: "Database CPU over DataLoader's",
    measure: 'databaseCpuMs',
    others: ['dataloader'],
    most: { W3: 1.3, W6: 1.3 },
  },
  {
    title: "Memory over DataLoader's",
    measure: 'residentMb',
    others: ['dataloader'],
    most: { W1: 1, W2: 1, W3: 1, W4: 1, W6: 1 },
  },
]

function ratioOf(cells, measure, others) {
  const values = others.filter((id) => cells[id]).map((id) => cells[id][measure])
  return values.length > 0 ? cells.joinery?.[measure] / Math.max(...values) : Number.NaN
}

function judged(ratio, least, most) {
  if (!Number.isFinite(ratio)) return ''
  if (least) return `${factor(ratio)} (${verdict(`≥ ${least}`, ratio >= least)})`
  if (most) return `${factor(ratio)} (${verdict(`≤ ${most}`, ratio <= most)})`
  return factor(ratio)
}

export function summary({ hardware, database, versions, connections, seconds, rounds, workloads }) {
  const entries = Object.entries(workloads)
  const columns = (cell) => Object.fromEntries(entries.map(([id, cells]) => [id, cell(cells, id)]))
  const servers = Object.keys(contenders).filter((server) => entries.some(([, cells]) => cells[server]))
  const packages = Object.entries(versions).map((pair) => pair.join(' '))

  const parts = [
    '# Joinery and its peers',
    `- ${hardware}\n- ${[database, ...packages].join(', ')}\n` +
      `- wrk at ${connections} connections; medians of ${rounds} interleaved rounds of ${seconds} s`,
  ]
  for (const [measure, title] of Object.entries(MEASURES)) {
    const shown = (cell) => (Number.isFinite(cell?.[measure]) ? figure(cell[measure]) : '')
    const rows = servers.map((id) => ({ Server: contenders[id].label, ...columns((cells) => shown(cells[id])) }))
    parts.push(`## ${title}`, table(rows))
  }
  if (servers.includes('joinery') && servers.length > 1) {
    const rows = RATIOS.map(({ title, measure, others, least, most }) => ({
      Joinery: title,
      ...columns((cells, id) => judged(ratioOf(cells, measure, others), least?.[id], most?.[id])),
    }))
    parts.push('## Targets', table(rows))
    const mean = geometricMean(entries.map(([, cells]) => ratioOf(cells, 'requestsPerSecond', ['dataloader'])))
    if (mean) parts.push(`Speed over DataLoader in geometric mean: ${judged(mean, MIN_MEAN_OVER_DATALOADER)}`)
  }
  return parts.join('\n\n')
}
