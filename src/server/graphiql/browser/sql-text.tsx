import type { ReactNode } from 'react'
import { formatDialect, mariadb, mysql, postgresql, sqlite } from 'sql-formatter'
import type { SqlDialect } from '../settings.js'

const DIALECTS = { postgresql, mysql, mariadb, sqlite }
/** Beyond this, formatting would freeze the page. */
const MAX_FORMATTED = 100_000

const TOKEN = new RegExp(
  [
    /(?<name>"(?:[^"]|"")*"|`(?:[^`]|``)*`)/,
    /(?<string>'(?:[^']|'')*')/,
    /(?<parameter>\?\d*|\$\d+)/,
    /\b(?<keyword>select|distinct|from|where|left|cross|join|lateral|on|and|or|not|exists|in|is|null|as|with|recursive)\b/,
    /\b(?<clause>union|all|order|group|by|asc|desc|limit|offset|case|when|then|else|end|insert|into|update|set|delete)\b/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gi',
)

export function formatSql(sql: string, dialect: SqlDialect): string {
  if (sql.length > MAX_FORMATTED) return sql
  try {
    return formatDialect(sql, { dialect: DIALECTS[dialect], expressionWidth: 64 })
  } catch {
    // The formatter does not know all of each engine's syntax.
    return sql
  }
}

/** The text, with a span around each token that has a colour. */
export function highlighted(sql: string): ReactNode[] {
  const parts: ReactNode[] = []
  let end = 0
  for (const { 0: token, index, groups } of sql.matchAll(TOKEN)) {
    const kind = Object.keys(groups!).find((name) => groups![name] !== undefined)
    parts.push(
      sql.slice(end, index),
      <span key={index} className={`sql-${kind}`}>
        {token}
      </span>,
    )
    end = index + token.length
  }
  return [...parts, sql.slice(end)]
}
