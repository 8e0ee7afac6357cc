import { createHash } from 'node:crypto'
import { createGateway, sql } from 'graphql-joinery'
import type { Kysely } from 'kysely'
import pluralize from 'pluralize'
import { generateRows, type Row } from './rows.js'
import { definition, type Engine, tables } from './tables.js'

type Db = Kysely<Record<string, Row>>

/** Each table gets this comment as it is created, and a table without it is never touched. */
const MARK = 'Created by the Joinery demo'
const OWN = new RegExp(`^(?:create table \\w+ \\(/\\* )?${MARK}, edition (\\w+)`, 'i')
const ROWS_A_STATEMENT = 500

const TABLES_AND_COMMENTS: Record<Engine, string> = {
  sqlite: "select name, sql as comment from sqlite_schema where type in ('table', 'view')",
  postgres: `select relname as name, obj_description(oid, 'pg_class') as comment from pg_class
    where relkind in ('r', 'p', 'v', 'm', 'f') and pg_table_is_visible(oid)`,
  mysql: `select table_name as name, table_comment as comment from information_schema.tables
    where table_schema = database()`,
}

const REFERENCES: Record<Engine, string> = {
  sqlite: 'select t.name as source, lower(k."table") as target from sqlite_schema t, pragma_foreign_key_list(t.name) k',
  postgres: `select conrelid::regclass::text as source, confrelid::regclass::text as target
    from pg_constraint where contype = 'f'`,
  mysql: `select table_name as source, referenced_table_name as target
    from information_schema.referential_constraints where unique_constraint_schema = database()`,
}

/**
 * Gives a database the demo's tables and rows. Resolves to false when it has them already, and then changes nothing.
 * What an interrupted run or another edition of the demo left is replaced.
 */
export async function seed(database: string): Promise<boolean> {
  const engine = /^postgres/i.test(database) ? 'postgres' : /^(mysql|mariadb):/i.test(database) ? 'mysql' : 'sqlite'
  // A gateway that maps no table, for its connections.
  const gateway = await createGateway({
    database,
    typeDefs: 'type Query { seeding: Boolean }',
    resolvers: { Query: { seeding: () => true } },
    limits: { timeoutMs: 60_000 },
  })
  try {
    return await gateway.db.connection().execute((db) => seedOn(db, engine))
  } finally {
    await gateway.close()
  }
}

async function seedOn(db: Db, engine: Engine): Promise<boolean> {
  const rows = generateRows()
  const edition = createHash('sha256')
    .update(JSON.stringify([tables, rows]))
    .digest('hex')
    .slice(0, 8)
  const own = await ownTables(db, engine)
  const isCurrent = tables.every(({ name }) => own.get(name) === edition)
  // The rows go in with one transaction, and no mutation removes an organization.
  if (isCurrent && (await db.selectFrom('organizations').select('id').executeTakeFirst())) return false

  await refuseDependants(db, engine, own)
  await db.transaction().execute(async (tx) => {
    for (const { name } of tables.toReversed()) if (own.has(name)) await tx.schema.dropTable(name).execute()
    for (const statement of tables.flatMap((table) => definition(engine, table, `${MARK}, edition ${edition}`))) {
      await sql.raw(statement).execute(tx)
    }
  })
  await db.transaction().execute(async (tx) => {
    for (const { name } of tables) {
      for (let start = 0; start < rows[name]!.length; start += ROWS_A_STATEMENT) {
        const batch = rows[name]!.slice(start, start + ROWS_A_STATEMENT)
        await tx.insertInto(name).values(batch).execute()
      }
    }
  })
  if (engine === 'postgres') await sql.raw(`analyze ${tables.map(({ name }) => name)}`).execute(db)
  return true
}

/** The edition of each table that the demo created. Throws if another table could be taken for one of the demo's. */
async function ownTables(db: Db, engine: Engine): Promise<Map<string, string>> {
  const found = await sql.raw<{ name: string; comment: string | null }>(TABLES_AND_COMMENTS[engine]).execute(db)
  const own = new Map<string, string>()
  const strangers: string[] = []
  for (const { name, comment } of found.rows) {
    const table = tables.find((candidate) => stem(candidate.name) === stem(name))
    const edition = OWN.exec(comment ?? '')?.[1]
    if (edition && table?.name === name) own.set(name, edition)
    else if (table) strangers.push(name)
  }
  if (strangers.length === 0) return own
  throw new Error(
    `The database has tables that the demo did not create, under names that it needs: ${strangers.sort().join(', ')}. ` +
      'Nothing was changed. Point DATABASE_URL at an empty database, or unset it to use SQLite.',
  )
}

/** SQLite would follow a drop into the rows of a table that refers to the dropped one, and MySQL would stop halfway. */
async function refuseDependants(db: Db, engine: Engine, own: ReadonlyMap<string, string>): Promise<void> {
  if (own.size === 0) return
  const found = await sql.raw<{ source: string; target: string }>(REFERENCES[engine]).execute(db)
  const dependant = found.rows.find(({ source, target }) => own.has(target) && !own.has(source))
  if (!dependant) return
  throw new Error(
    `The demo's tables must be made anew, but the table ${dependant.source} refers to ${dependant.target}. ` +
      'Nothing was changed.',
  )
}

/** The type `User` maps to a table `User` as readily as to `users`. */
function stem(name: string): string {
  return pluralize.singular(name.toLowerCase().replace(/[_ ]/g, ''))
}
