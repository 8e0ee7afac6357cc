// The database's own account of how it runs a statement.
import type { Database } from '../db/database.js'
import type { Explained } from '../execute/run.js'

type Row = Record<string, unknown>

export async function queryPlan(database: Database, { sql, parameters }: Explained): Promise<string> {
  const ask = async (text: string) => (await database.setUp((link) => link.query(text, parameters, true))).rows
  const firstCells = (rows: Row[]) => rows.map((row) => Object.values(row)[0]).join('\n')
  switch (database.engine) {
    case 'postgres':
      return firstCells(await ask(`explain (analyze, buffers) ${sql}`))
    case 'mysql':
      return firstCells(await ask(`explain analyze ${sql}`))
    case 'mariadb':
      return asTable(await ask(sql.replace(/^(set statement .*? for )?/s, '$1analyze ')))
    case 'sqlite':
      return asTree(await ask(`explain query plan ${sql}`))
  }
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
