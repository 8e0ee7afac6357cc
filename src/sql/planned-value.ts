import { sql } from 'kysely'
import type { SqlType } from '../catalog.js'
import type { PlannedExpression, SqlPart } from '../plan/plan.js'
import { mapParameters } from '../plan/user-sql.js'
import type { Compiler } from './compiler.js'
import { filterSql } from './filter.js'
import { parameter, type Sql } from './fragments.js'
import type { Row } from './scope.js'
import { aggregateSql } from './term.js'
import { valueSql } from './value.js'

/**
 * A value that depends on the request.
 *
 * ```
 * showWhen: { email: ({ userId }) => ({ id: { eq: userId } }) }
 *
 * case when users.id = $1 then users.email end
 * ```
 */
export function plannedSql(c: Compiler, row: Row, expression: PlannedExpression, type: SqlType): Sql {
  const { dialect } = c
  switch (expression.kind) {
    case 'sql': {
      const { template, parts } = expression
      // MySQL's MATCH cannot read the columns of a derived table.
      if (row.inside && /\bagainst\b/i.test(template.id))
        return row.inside((inner) => plannedSql(c, inner, expression, type))
      // Only the user's own subqueries lack the interrupt check.
      c.uninterruptible ||= /select/i.test(template.id)
      const node = mapParameters(template.node, (at) => partSql(c, row, parts[at as number]!).toOperationNode())
      return dialect.computed(sql`${{ toOperationNode: () => node }}`, type)
    }
    case 'when': {
      const value = sql`case when ${filterSql(c, row, expression.filter)} then ${valueSql(c, row, expression.value)} end`
      return dialect.collated?.(value, type) ?? sql`(${value})`
    }
    case 'aggregate':
      return aggregateSql(c, row, expression.aggregate)
    case 'sortKey':
      return dialect.sortKey!(valueSql(c, row, expression.of), type.kind === 'text' ? 'text' : 'number')
  }
}

function partSql(c: Compiler, row: Row, part: SqlPart): Sql {
  if ('value' in part) return valueSql(c, row, part.value)
  if ('filter' in part) return sql`((${filterSql(c, row, part.filter)}) is true)`
  const { constant = (value) => value } = c.dialect
  return parameter((values) => constant(values[part.param]))
}
