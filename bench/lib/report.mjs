// Markdown for the results.
import { arch, cpus, loadavg, totalmem, type } from 'node:os'

/** Three significant digits, or a whole number from 100 up. */
export const figure = (value) => (value >= 99.95 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(3))
export const count = (value) => value.toLocaleString('en-US')
export const factor = (value) => `${value.toFixed(value < 10 ? 2 : 1)}×`
export const verdict = (target, isMet) => `${target}: ${isMet ? 'met' : '**missed**'}`

/** Rows are objects whose keys are the headings. Columns of numbers are aligned right. */
export function table(rows) {
  const headings = [...new Set(rows.flatMap(Object.keys))]
  const isNumeric = (heading) => rows.every((row) => /^[\d.,]*[×%]?$/.test(row[heading] ?? ''))
  const line = (cells) => `| ${cells.join(' | ')} |`
  return [
    line(headings),
    line(headings.map((heading) => (isNumeric(heading) ? '--:' : '---'))),
    ...rows.map((row) => line(headings.map((heading) => row[heading] ?? ''))),
  ].join('\n')
}

export function hardware() {
  const cores = `${cpus().length} × ${cpus()[0]?.model.trim()}`
  return `${cores}, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()} ${arch()}, load ${loadavg()[0].toFixed(1)} at the start`
}
