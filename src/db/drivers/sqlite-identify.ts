import type { Identity, Link } from '../driver.js'

/** SQLite notices that a file is no database only at the first read. */
export async function identifySqlite(link: Link): Promise<Identity> {
  await link.query('select count(*) from sqlite_schema', [])
  return { engine: 'sqlite' }
}
