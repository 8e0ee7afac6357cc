import { sql } from 'kysely'
import type { KeyJoin } from '../model/model.js'
import type { Content, JoinPath, Measure, QueryBlock } from '../plan/plan.js'
import { and, TRUE, typeOfAggregate, typeOfTerm } from '../plan/terms.js'
import type { Compiler } from './compiler.js'
import { filterSql } from './filter.js'
import type { Sql } from './fragments.js'
import { groupsSql } from './groups.js'
import { follow } from './join-path.js'
import { listSql } from './list.js'
import { type Row, Scope } from './scope.js'
import { openOptional } from './table.js'
import { aggregateSql, termSql } from './term.js'
import { pairSql, valueSql } from './value.js'

/** A row of a block. `presence` is a value that is null when a joined row is absent. */
interface Joined {
  readonly row: Row | undefined
  readonly presence?: Sql
}

/**
 * The text of one row: its cells, with commas between them. Adds the block's joins to the row's scope.
 *
 * ```
 * { title author { name } }
 *
 * concat_ws(',', to_json(p.title), to_json(u.name))
 * -- added to the scope: left join users u on u.id = p.user_id
 * ```
 */
export function blockSql(c: Compiler, own: Row | undefined, block: QueryBlock, first: readonly Sql[] = []): Sql {
  const rows: Joined[] = [{ row: own }]
  for (const join of block.joins)
    rows.push('stop' in join ? { row: own!.stops![join.stop] } : joinOne(c, rows[join.row]!.row!, join.path))
  const cells = block.cells.map(({ row: index, content }) => {
    const { row, presence } = rows[index]!
    if (content.kind !== 'present' && (content.kind !== 'term' || content.term.kind !== 'value')) c.requireRoom()
    const cell = contentSql(c, row, content)
    const isColumn = content.kind === 'term' && content.term.kind === 'value' && content.term.value.kind === 'column'
    return presence && !isColumn ? sql`case when ${presence} is null then 'null' else ${cell} end` : cell
  })
  return c.dialect.row([...first, ...(cells.length > 0 ? cells : [sql`'1'`])])
}

function joinOne(c: Compiler, from: Row, { guard, hops, where }: JoinPath): Joined {
  const { join, source } = hops[0]!
  const { pairs } = join as KeyJoin
  const guards = guard === TRUE ? [] : [filterSql(c, from, guard)]
  const row = openOptional(c, from.scope, { ...source, filter: and(source.filter, where) }, (to) => [
    ...pairs.map((pair) => pairSql(c, from, to, pair)),
    ...guards,
  ])
  return { row, presence: valueSql(c, row, pairs[0]![1]) }
}

function contentSql(c: Compiler, row: Row | undefined, content: Content): Sql {
  switch (content.kind) {
    case 'present':
      return sql`'1'`
    case 'term':
      return c.dialect.cell(termSql(c, row, content.term, false), typeOfTerm(content.term), content.number ?? false)
    case 'list':
      return listSql(c, row, content.listing)
    case 'groups':
      return groupsSql(c, row, content.grouping)
    case 'measures': {
      const scope = new Scope(row?.scope)
      const end = follow(c, scope, row, content.path)
      const cells = content.measures.map((measure) => measureCell(c, aggregateSql(c, end, measure.aggregate), measure))
      return sql`(select ${c.dialect.concat([sql`'['`, c.dialect.row(cells), sql`']'`])}${scope.body()})`
    }
  }
}

export function measureCell({ dialect }: Compiler, value: Sql, { aggregate, number }: Measure): Sql {
  return dialect.cell(value, typeOfAggregate(aggregate), number)
}
