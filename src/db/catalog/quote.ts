import type { Engine, Table } from '../../catalog.js'

export function quoteName(engine: Engine, name: string): string {
  const quote = engine.name === 'mysql' || engine.name === 'mariadb' ? '`' : '"'
  return quote + name.replaceAll(quote, quote + quote) + quote
}

export function quoteTable(engine: Engine, table: Table): string {
  const parts = table.visible ? [table.name] : [table.schema!, table.name]
  return parts.map((part) => quoteName(engine, part)).join('.')
}
