// Creates the tables that the example's SQLite file lacks.
import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import Sqlite from 'better-sqlite3'

const local = (name) => fileURLToPath(new URL(name, import.meta.url))

const db = new Sqlite(process.env.CONDUIT_DB ?? local('conduit.db'))
db.exec(readFileSync(local('tables.sql'), 'utf8'))
db.close()
