// Writes the example's SQLite database: node seed.mjs [FILE]
import { fileURLToPath } from 'node:url'
import Sqlite from 'better-sqlite3'

const db = new Sqlite(process.argv[2] ?? fileURLToPath(new URL('tenants.db', import.meta.url)))
db.exec(`
  drop table if exists tasks;
  drop table if exists projects;

  create table projects (id integer primary key, tenant_id text not null, name text not null, budget integer);
  create index projects_tenant_id on projects (tenant_id);
  create table tasks (
    id integer primary key,
    project_id integer not null references projects (id),
    title text not null,
    done boolean not null default false
  );
  create index tasks_project_id on tasks (project_id);

  insert into projects values (1, 'acme', 'Rocket skates', 9000), (2, 'globex', 'Hammocks', 400);
  insert into tasks values (1, 1, 'Order fuel', true), (2, 1, 'Find brakes', false), (3, 2, 'Buy rope', false);
`)
db.close()
