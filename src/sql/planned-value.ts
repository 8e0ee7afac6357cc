import { sql } from 'kysely'
import type { SqlType } from '../catalog.js'
import type { LiteralType, PlannedExpression, SqlPart } from '../plan/plan.js'
import { mapParameters } from '../plan/user-sql.js'
import type { Compiler } from './compiler.js'
import { filterSql } from './filter.js'
import { parameter, type Sql } from './fragments.js'
import type { Row } from './scope.js'
import { aggregateSql } from './term.js'
import { valueSql } from './value.js'

const LITERAL_TYPES: Partial<Record<SqlType['kind'], LiteralType>> = {
  bool: 'boolean',
  int: 'numeric',
  decimal: 'numeric',
}

/** Whether it is SQL of the config that does not use its row, and so may be a bare constant. */
export function isRowless(expression: PlannedExpression): boolean {
  return expression.kind === 'sql' && expression.parts.every((part) => 'param' in part)
}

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
      const text = sql`${{ toOperationNode: () => node }}`
      // A lone null has no type of its own.
      const as = isRowless(expression) && LITERAL_TYPES[type.kind]
      return dialect.computed((as && dialect.asLiteral?.(sql`(${text})`, as)) || text, type)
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
  const bound = parameter((values) => constant(values[part.param]))
  return (part.as && c.dialect.asLiteral?.(bound, part.as)) ?? bound
}
