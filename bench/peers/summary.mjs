// The comparison's results as Markdown, with Joinery's targets.
import { geometricMean } from '../lib/measure.mjs'
import { factor, figure, table, verdict } from '../lib/report.mjs'
import { contenders } from './contenders.mjs'
import { suites } from './suites.mjs'

const MEASURES = {
  requestsPerSecond: 'Requests a second',
  databaseCpuMs: 'Database CPU a request, ms',
  serverCpuMs: 'Server CPU a request, ms',
  peakMb: 'Peak resident memory of the server so far, MB',
}

function ratioOf(cells, { server, measure, others }) {
  const values = others.filter((id) => cells[id]).map((id) => cells[id][measure])
  return values.length > 0 ? cells[server]?.[measure] / Math.max(...values) : Number.NaN
}

function judged(ratio, { least, most, within = 0 }) {
  if (!Number.isFinite(ratio)) return ''
  const slack = within ? ` less ${within * 100}%` : ''
  if (least) return `${factor(ratio)} (${verdict(`≥ ${least}${slack}`, ratio >= least * (1 - within))})`
  if (most) return `${factor(ratio)} (${verdict(`≤ ${most}`, ratio <= most)})`
  return factor(ratio)
}

function section(suite, measured) {
  const entries = Object.entries(measured)
  const columns = (cell) => Object.fromEntries(entries.map(([id, cells]) => [id, cell(cells, id)]))
  const servers = suite.servers.filter((server) => entries.some(([, cells]) => cells[server]))
  const parts = [`## ${suite.title}`]
  for (const [measure, title] of Object.entries(MEASURES)) {
    const shown = (cell) => (Number.isFinite(cell?.[measure]) ? figure(cell[measure]) : '')
    const rows = servers.map((id) => ({ Server: contenders[id].label, ...columns((cells) => shown(cells[id])) }))
    parts.push(`### ${title}`, table(rows))
  }
  // The target of a mean is that of all workloads.
  const isWhole = entries.length === Object.keys(suite.workloads).length
  const rows = suite.targets
    .filter(({ server, others }) => servers.includes(server) && others.some((id) => servers.includes(id)))
    .map((target) => {
      const { server, title, least, most, mean, within } = target
      const ratios = entries.map(([, cells]) => ratioOf(cells, target))
      return {
        Ratio: `${contenders[server].label}: ${title}`,
        ...columns((cells, id) => judged(ratioOf(cells, target), { least: least?.[id], most: most?.[id], within })),
        'Geometric mean': most ? '' : judged(geometricMean(ratios), { least: isWhole && mean, within }),
      }
    })
  return rows.length > 0 ? [...parts, '### Targets', table(rows)] : parts
}

export function summary({ hardware, database, versions, connections, seconds, rounds, suites: measured }) {
  const packages = Object.entries(versions).map((pair) => pair.join(' '))
  return [
    '# Joinery and its peers',
    `- ${hardware}\n- ${[database, ...packages].join(', ')}\n` +
      `- wrk at ${connections} connections; medians of ${rounds} interleaved rounds of ${seconds} s`,
    ...Object.entries(measured).flatMap(([name, cells]) => section(suites[name], cells)),
  ].join('\n\n')
}
