import { fileURLToPath } from 'node:url'
import { number, pick, readFlags } from '../lib/flags.mjs'
import { contenders } from './contenders.mjs'
import { suites } from './suites.mjs'

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url))

const workloads = Object.assign({}, ...Object.values(suites).map((suite) => suite.workloads))

const USAGE = `npm run bench:peers -- [flags]

  --suites a,b      ${Object.keys(suites).join(', ')} (default: all)
  --servers a,b     ${Object.keys(contenders).join(', ')} (default: all)
  --workloads a,b   ${Object.keys(workloads).join(', ')} (default: all)
  --seconds N       timed seconds for each server, workload and round (default: 2)
  --rounds N        interleaved rounds (default: 3)
  --warm N          a factor on the warm-up times (default: 1)
  --check           only compare the answers
  --json FILE       where the results go (default: bench/peers/results.json)
  --svg FILE        where the chart of the reads goes (default: docs/performance.svg, with all servers and workloads only)
  --no-build        use dist/ as it is`

const flags = readFlags(USAGE, {
  suites: { type: 'string' },
  servers: { type: 'string' },
  workloads: { type: 'string' },
  seconds: { type: 'string', default: '2' },
  rounds: { type: 'string', default: '3' },
  warm: { type: 'string', default: '1' },
  check: { type: 'boolean' },
  json: { type: 'string', default: path('results.json') },
  svg: { type: 'string' },
  'no-build': { type: 'boolean' },
})

export const options = {
  suites: pick(flags, 'suites', Object.keys(suites)),
  servers: pick(flags, 'servers', Object.keys(contenders)),
  workloads: pick(flags, 'workloads', Object.keys(workloads)),
  seconds: number(flags, 'seconds', { least: 0.1, whole: false }),
  rounds: number(flags, 'rounds', { least: 1 }),
  warm: number(flags, 'warm', { least: 0, whole: false }),
  check: flags.check,
  json: flags.json,
  svg: flags.svg ?? (flags.servers || flags.workloads ? undefined : path('../../docs/performance.svg')),
  build: !flags['no-build'],
}
