// Requests a second as an SVG: a panel of bars for each workload, each on its own scale from zero.
import { workloads } from '../data/workloads.mjs'
import { figure } from '../lib/report.mjs'
import { contenders } from './contenders.mjs'

const MARGIN = 24
const HEADER = 76
const PANEL_WIDTH = 430
const PANEL_TITLE = 14
const PANEL_GAP = 34
const LABEL_WIDTH = 168
const LONGEST_BAR = 200
const ROW = 21
const BAR = 15

const INK = '#1f2328'
const FAINT = '#59636e'
const BARS = { joinery: 'fill="#0b62d6"', floor: `fill="#fff" stroke="${FAINT}"`, peer: 'fill="#a8b1bb"' }

const text = (x, y, content, attributes = '') => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`

function panel(id, cells, servers) {
  const fastest = Math.max(...Object.values(cells).map((cell) => cell.requestsPerSecond))
  const rows = servers.flatMap((server, n) => {
    const top = PANEL_TITLE + n * ROW
    const baseline = top + BAR - 3
    const isOurs = server.startsWith('joinery')
    const weight = isOurs ? 'font-weight="bold"' : ''
    const label = text(LABEL_WIDTH - 8, baseline, contenders[server].label, `text-anchor="end" ${weight}`)
    if (!cells[server]) return [label, text(LABEL_WIDTH, baseline, 'cannot express it', `fill="${FAINT}"`)]
    const { requestsPerSecond } = cells[server]
    const width = Math.round((LONGEST_BAR * requestsPerSecond) / fastest)
    return [
      label,
      `<rect x="${LABEL_WIDTH}" y="${top}" width="${width}" height="${BAR}" ${isOurs ? BARS.joinery : (BARS[server] ?? BARS.peer)}/>`,
      text(LABEL_WIDTH + width + 6, baseline, figure(requestsPerSecond), weight),
    ]
  })
  return [text(LABEL_WIDTH, 4, workloads[id].name, 'font-size="14" font-weight="bold"'), ...rows]
}

export function chart(results) {
  const entries = Object.entries(results.suites.reads)
  const servers = Object.keys(contenders).filter((server) => entries.some(([, cells]) => cells[server]))
  const panelHeight = PANEL_TITLE + servers.length * ROW + PANEL_GAP
  const width = 2 * MARGIN + 2 * PANEL_WIDTH
  const height = HEADER + MARGIN + Math.ceil(entries.length / 2) * panelHeight - PANEL_GAP / 2
  const title = 'Requests a second (more is better)'
  const method =
    `${results.database}, Node ${results.versions.node}, ${results.connections} connections. ` +
    'Each panel has its own scale. Hand-written SQL serves fixed statements, without GraphQL.'
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
      `role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="${INK}">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" rx="6" fill="#fff"/>`,
    text(MARGIN, 36, title, 'font-size="18" font-weight="bold"'),
    text(MARGIN, 58, method, `fill="${FAINT}"`),
    ...entries.flatMap(([id, cells], n) => [
      `<g transform="translate(${MARGIN + (n % 2) * PANEL_WIDTH} ${HEADER + 16 + Math.floor(n / 2) * panelHeight})">`,
      ...panel(id, cells, servers),
      '</g>',
    ]),
    '</svg>\n',
  ].join('\n')
}
