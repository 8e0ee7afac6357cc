import type { Explained, Runtime } from '../execute/request-state.js'

type Row = Record<string, unknown>

const FORMATS = {
  lines: (rows: Row[]) => rows.map((row) => Object.values(row)[0]).join('\n'),
  table: asTable,
  tree: asTree,
}

export async function queryPlan(
  { database, dialect: { tools } }: Runtime,
  { sql, parameters }: Explained,
): Promise<string> {
  return FORMATS[tools.planFormat](
    (await database.setUp((connection) => connection.query(tools.explain(sql), parameters, true))).rows,
  )
}

function asTree(rows: Row[]): string {
  const depths = new Map<unknown, number>()
  return rows
    .map(({ id, parent, detail }) => {
      const depth = (depths.get(parent) ?? -1) + 1
      depths.set(id, depth)
      return '  '.repeat(depth) + detail
    })
    .join('\n')
}

function asTable(rows: Row[]): string {
  const lines = [Object.keys(rows[0] ?? {}), ...rows.map((row) => Object.values(row).map((cell) => String(cell ?? '')))]
  const widths = lines[0]!.map((_, i) => Math.max(...lines.map((line) => line[i]!.length)))
  const padded = (line: string[]) => line.map((cell, i) => cell.padEnd(widths[i]!))
  return lines.map((line) => padded(line).join('  ').trimEnd()).join('\n')
}
