import type { Engine, Table } from '../../catalog.js'

export function quoteName(engine: Engine, name: string): string {
  const mark = engine.name === 'mysql' || engine.name === 'mariadb' ? '`' : '"'
  return mark + name.replaceAll(mark, mark + mark) + mark
}

export function quoteTable(engine: Engine, table: Table): string {
  const parts = table.visible ? [table.name] : [table.schema!, table.name]
  return parts.map((part) => quoteName(engine, part)).join('.')
}
