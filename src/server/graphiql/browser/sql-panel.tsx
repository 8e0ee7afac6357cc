// biome-ignore-all lint/suspicious/noArrayIndexKey: statements and parameters are known only by their position
import { useMemo, useState } from 'react'
import type { SqlDialect } from '../settings.js'
import type { LastOperation, ShownStatement } from './fetcher.js'
import { formatSql, highlighted } from './sql-text.js'

const NOTES = {
  running: 'Running…',
  failed: 'The request failed.',
  subscribed: 'Run a subscription as a query to see its SQL.',
}

/** Shows the statements of the last operation. */
export function SqlPanel({ outcome, dialect }: { outcome?: LastOperation; dialect: SqlDialect }) {
  const [isOpen, setOpen] = useState(true)
  const statements = typeof outcome === 'object' ? outcome : []
  return (
    // The class gives the panel GraphiQL's colours and fonts, in either theme.
    <aside className={`graphiql-container sql-panel ${isOpen ? '' : 'closed'}`} aria-label="SQL">
      <header>
        <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          SQL
        </button>
        <output hidden={!isOpen}>{summary(outcome)}</output>
      </header>
      <ol hidden={!isOpen}>
        {statements.map((statement, i) => (
          <StatementView key={i} statement={statement} number={i + 1} dialect={dialect} />
        ))}
      </ol>
    </aside>
  )
}

function summary(outcome: LastOperation | undefined): string {
  if (!outcome) return 'Run an operation to see its SQL.'
  if (typeof outcome === 'string') return NOTES[outcome]
  if (outcome.length === 0) return 'No statement was run.'
  const ms = outcome.reduce((sum, statement) => sum + statement.ms, 0)
  return `${outcome.length} statement${outcome.length === 1 ? '' : 's'} · ${ms.toFixed(2)} ms`
}

function StatementView({
  statement,
  number,
  dialect,
}: {
  statement: ShownStatement
  number: number
  dialect: SqlDialect
}) {
  const { sql, parameters, ms, reason } = statement
  const text = useMemo(() => highlighted(formatSql(sql, dialect)), [sql, dialect])
  return (
    <li>
      <h2>
        Statement {number} <span>{ms.toFixed(2)} ms</span>
      </h2>
      {reason && <p className="sql-reason">Fell back: {reason}</p>}
      {parameters.length > 0 && (
        <ol className="sql-parameters" aria-label="Parameters">
          {parameters.map((value, i) => (
            <li key={i}>
              <span>{dialect === 'postgresql' ? `$${i + 1}` : `?${i + 1}`}</span> {JSON.stringify(value)}
            </li>
          ))}
        </ol>
      )}
      <pre>{text}</pre>
    </li>
  )
}
