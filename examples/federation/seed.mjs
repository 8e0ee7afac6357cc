// Gives each subgraph's database its tables and rows. It drops nothing, so it needs databases that lack them.
import { fileURLToPath } from 'node:url'
import Sqlite from 'better-sqlite3'
import { createGateway, sql } from 'graphql-joinery'

async function seed(name, url, statements) {
  const file = fileURLToPath(new URL(`${name}/${name}.db`, import.meta.url))
  if (!url) new Sqlite(file).close()
  // A gateway that maps no table, for its connection.
  const { db, close } = await createGateway({
    database: url ?? `sqlite:${file}`,
    typeDefs: 'type Query { seeding: Boolean }',
    resolvers: { Query: { seeding: () => true } },
  })
  try {
    for (const statement of statements) await sql.raw(statement).execute(db)
  } finally {
    await close()
  }
  console.log(`${name}: ${url ? url.split(':')[0] : `no URL is given, so it is the SQLite file ${file}`}`)
}

await seed('accounts', process.env.ACCOUNTS_URL, [
  'create table users (id integer primary key, name varchar(100) not null)',
  "insert into users values (1, 'Ada'), (2, 'Milo'), (3, 'Yuri')",
])
await seed('reviews', process.env.REVIEWS_URL, [
  'create table reviews (id integer primary key, author_id integer not null, body text not null, stars integer not null)',
  'create index reviews_author_id on reviews (author_id)',
  'create view reviewers as select distinct author_id as id from reviews',
  "insert into reviews values (1, 1, 'Cuts true.', 5), (2, 2, 'Arrived blunt.', 2), (3, 1, 'Heavy.', 3)",
])
