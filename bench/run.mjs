// Benchmarks of the built package, in process. Tables go to the standard output, and progress to the standard error.
import './lib/production.mjs'
import { version as graphqlVersion } from 'graphql'
import { Bench } from './lib/bench.mjs'
import { number, pick, readFlags } from './lib/flags.mjs'
import { hardware, table } from './lib/report.mjs'
import { availableEngines } from './lib/scratch.mjs'

const SUITES = ['workloads', 'partners', 'cases', 'growth', 'walks', 'startup', 'writes']

const USAGE = `npm run bench -- [flags]

  --suites a,b    ${SUITES.join(', ')} (default: all)
  --engines a,b   sqlite; postgres, mysql and mariadb with POSTGRES_URL, MYSQL_URL and MARIADB_URL (default: all that are set)
  --only REGEXP   only the cases whose name matches
  --seconds N     timed seconds for each cell, after half as many to warm up (default: 0.5)
  --rounds N      rounds that those seconds are split into (default: 5)
  --check         compare the answers and time a single call
  --sql           print each of Joinery's statements once`

const flags = readFlags(USAGE, {
  suites: { type: 'string' },
  engines: { type: 'string' },
  only: { type: 'string', default: '' },
  seconds: { type: 'string', default: '0.5' },
  rounds: { type: 'string', default: '5' },
  check: { type: 'boolean' },
  sql: { type: 'boolean' },
})
const options = {
  only: new RegExp(flags.only, 'i'),
  seconds: flags.check ? 0 : number(flags, 'seconds', { least: 0, whole: false }),
  rounds: flags.check ? 1 : number(flags, 'rounds', { least: 1 }),
  sql: flags.sql,
}
const suites = pick(flags, 'suites', SUITES)
const benches = pick(flags, 'engines', availableEngines).map((engine) => new Bench(engine, options))

let closing
const close = () => (closing ??= Promise.allSettled(benches.map((bench) => bench.close())))
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => close().then(() => process.exit(1)))

try {
  for (const bench of benches) await bench.open()
  console.log(`# Benchmarks\n\n- ${hardware()}`)
  console.log(`- Node ${process.versions.node}, graphql ${graphqlVersion}, ${benches.map((b) => b.version).join(', ')}`)
  console.log(`- One request at a time, up to the response's JSON text; ${options.seconds} s a cell`)
  console.log(`- Medians of up to ${options.rounds} interleaved rounds`)
  for (const name of suites) {
    const suite = await import(`./suites/${name}.mjs`)
    for (const { title, note, run } of suite.sections) {
      for (const bench of benches) if (!closing) await run(bench)
      const rows = benches.flatMap((bench) => bench.takeRows())
      if (rows.length > 0) console.log(`\n## ${title}\n\n${note}\n\n${table(rows)}`)
    }
  }
} finally {
  await close()
}
if (benches.some((bench) => bench.failures > 0)) process.exitCode = 1
