import { sql } from 'kysely'
import type { SqlType } from '../../../catalog.js'
import { commas, integer, ref, type Sql } from '../../fragments.js'
import type { Statements } from '../dialect.js'
import { standardWrites } from '../shared.js'
import { isAmount, isCitext, postgres } from './expressions.js'

export const postgresStatements: Statements = {
  protocol: 'postgres',
  // PostgreSQL takes seconds to order a join of a hundred EXISTS. It plans an EXISTS that is not a join twice, also as
  // a hash, so each level of nesting doubles its memory.
  limits: { parameters: 32_000, columns: 1_000, mergedExists: 32, nestedExists: 8 },
  correlation: 'lateral',
  barrier: sql` offset 0`,
  lateProjection: true,
  preparesLazily: true,
  // A derived table would be scanned for each parent. A scalar subquery is computed once, and a jsonb is searched fast.
  keyIndex({ body, named, sought, type, holder, alias }) {
    const asKey = (value: Sql) => (isCitext(type) ? sql`lower(${value}::text)` : postgres.text(value, type))
    const ids = sql`jsonb_build_array(${commas(holder.map((part) => postgres.text(part.value, part.type)))})`
    const groups = sql`select ${asKey(named)} as k, jsonb_agg(distinct ${ids}) as v${body} group by 1`
    return {
      table: sql`jsonb_array_elements((select jsonb_object_agg(k, v) from (${groups}) g where k is not null) -> ${asKey(sought)}) ${sql.raw(alias)}(v)`,
      conditions: [],
      holderKey: holder.map((part, i) => postgres.operand(sql`(${ref(alias, 'v')} ->> ${integer(i)})`, part.type)),
    }
  },
  walks: {
    rowLimit: 'outside',
    startPath: (text) => sql`${text}::text collate "C"`,
    hex: (text) => sql`encode(convert_to(${text}, 'UTF8'), 'hex')`,
    position: 'strpos',
    length: 'length',
    hasPrefix(value, low, high, order) {
      if (order === 'pattern') return [sql`${value} ~>=~ ${low}`, sql`${value} ~<~ ${high}`]
      const bytes = order === 'default' ? value : sql`${value} collate "C"`
      return [sql`${bytes} >= ${low}`, sql`${bytes} < ${high}`]
    },
  },
  writes: {
    ...standardWrites,
    begin: ['begin isolation level read committed'],
    lock: sql` for no key update`,
    advisoryLock: (name) => ({
      take: 'select 1 as taken from pg_advisory_xact_lock(hashtextextended($1, 0))',
      tryTake: 'select pg_try_advisory_xact_lock(hashtextextended($1, 0))::int as taken',
      parameter: name,
    }),
    mayLock: ({ schema, name }) =>
      sql`select has_any_column_privilege(format('%I.%I', ${schema}::text, ${name}::text), 'update')::int as may`,
    returning: 'always',
    typedNull: ({ schema, name }, column) => sql`(null::${sql.id(schema!, name)}).${sql.id(column.name)}`,
    // Without a cast a parameter is read as the column's own type. As money, "9.50" would depend on the server's locale.
    stored: (encoded, type) =>
      isAmount(type) ? postgres.operand(sql.val(encoded), type) : sql.val(postgresText(encoded, type)),
  },
  tools: {
    language: 'postgresql',
    explain: (statement) => `explain (analyze, buffers) ${statement}`,
    planFormat: 'lines',
    // Descendants are a range of paths in the order of their bytes, which the default index does not have.
    pathIndex({ indexes }, column, name) {
      const isLtree = column.type.kind === 'other'
      const own = indexes.filter(({ parts }) => parts[0] === column.name)
      if (own.some(({ method, byteOrder }) => (isLtree ? method === 'gist' : method === 'btree' && byteOrder)))
        return null
      return isLtree ? `USING gist (${name})` : `(${name} ${column.type.padded ? 'bpchar' : 'text'}_pattern_ops)`
    },
    jsonIndex({ type }, name, { path, member }) {
      if (member) return type.element || type.native === 'jsonb' ? `USING gin (${name})` : undefined
      const steps = path.map((key, i) => `${i < path.length - 1 ? '->' : '->>'}'${key}'`)
      return type.kind === 'json' ? `((${name}${steps.join('')}))` : undefined
    },
  },
}

function postgresText(encoded: unknown, type: SqlType): unknown {
  if (Array.isArray(encoded))
    return encoded.map((item) => postgresText(item, Array.isArray(item) ? type : (type.element ?? type)))
  if (encoded === null) return null
  if (type.kind === 'bytes') return `\\x${encoded}`
  if (type.kind === 'bits')
    return BigInt(encoded as string)
      .toString(2)
      .padStart(type.bits!, '0')
  return type.zoned ? `${encoded}+00` : encoded
}
