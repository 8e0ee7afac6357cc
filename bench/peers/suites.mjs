// The comparisons, in the order in which they run on one database.
//
// `headers(hidden)` are those of a viewer who may not see the rows with that key, and `sql` prepares the database.
// A target is a server's `measure` over the highest among `others`: `least` and `most` bound it on each workload, and
// `mean` in geometric mean. A ratio that is short by less than the share `within` counts as met.
import jwt from 'jsonwebtoken'
import { workloads } from '../data/workloads.mjs'
import { GUARDED_TABLES, JWT_SECRET, ORIGIN } from './servers/viewer.mjs'
import { NOTES_TABLE, writes } from './writes.mjs'

const JOINERY = ['joinery', 'joinery-signed-in', 'joinery-resolvers']
const PEERS = ['dataloader', 'jit', 'join-monster', 'drizzle', 'postgraphile']

const each = (bound, ids = workloads) => Object.fromEntries(Object.keys(ids).map((id) => [id, bound]))
const speed = (server, over, others, bounds) => ({
  server,
  title: `speed over ${over}`,
  measure: 'requestsPerSecond',
  others,
  ...bounds,
})
const overDataLoader = (server, title, measure, most) => ({
  server,
  title: `${title} over DataLoader's`,
  measure,
  others: ['dataloader'],
  most,
})
const fromBrowser = (hidden) => ({ origin: ORIGIN, ...(hidden && { 'x-hidden': String(hidden) }) })

export const suites = {
  reads: {
    title: 'Reads',
    servers: [...JOINERY, ...PEERS, 'floor'],
    workloads,
    headers: fromBrowser,
    targets: [
      speed('joinery', 'the best peer', PEERS, { least: { ...each(1.4), W2: 1.7 }, mean: 2.1, within: 0.1 }),
      speed('joinery-signed-in', 'the best peer', PEERS, { least: each(1.25), mean: 1.8 }),
      speed('joinery-resolvers', 'the best peer', PEERS, { least: each(1.1), mean: 1.5 }),
      speed('joinery', 'hand-written SQL', ['floor'], { least: { W3: 0.8, W4: 0.8, W6: 0.8 } }),
      speed('joinery', 'DataLoader', ['dataloader'], { mean: 2.7 }),
      ...JOINERY.slice(1).map((server) => speed(server, 'DataLoader', ['dataloader'])),
      overDataLoader('joinery', 'database CPU', 'databaseCpuMs', { W3: 1.3, W6: 1.3 }),
      // W6 runs last, so its peak is that of the whole run.
      ...JOINERY.map((server) => overDataLoader(server, 'peak memory', 'peakMb', { W6: 1 })),
    ],
  },
  embedded: {
    title: "In an application's Yoga, with its JWT plugin and policies",
    servers: ['joinery-embedded', 'jit-embedded'],
    workloads,
    headers: (hidden) => ({ authorization: `Bearer ${jwt.sign({ sub: 'user', hidden }, JWT_SECRET)}` }),
    targets: [speed('joinery-embedded', 'DataLoader + graphql-jit', ['jit-embedded'], { mean: 1.4 })],
  },
  writes: {
    title: 'Writes of one row',
    servers: ['joinery-writes', 'postgraphile-writes'],
    workloads: writes,
    headers: fromBrowser,
    sql: NOTES_TABLE,
    targets: [speed('joinery-writes', 'PostGraphile', ['postgraphile-writes'], { least: each(1, writes) })],
  },
  session: {
    title: 'Reads under a role and row-level security',
    servers: ['joinery-session', 'postgraphile-session'],
    workloads,
    headers: fromBrowser,
    sql: GUARDED_TABLES.map(
      (table) => `alter table ${table} enable row level security;
        create policy visible on ${table} using (id <> (select current_setting('app.hidden')::integer));`,
    ).join(''),
    targets: [speed('joinery-session', 'PostGraphile', ['postgraphile-session'], { mean: 1.5 })],
  },
}
