// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

/** The build writes it last, so one that failed or was interrupted counts as out of date. */
const BUILT = 'dist/server/graphiql/assets/LICENSES.txt'

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

function npm(command, notice) {
  console.error(notice)
  const { status } = spawnSync(`npm ${command}`, { stdio: 'inherit', shell: true })
  if (status !== 0) process.exit(status ?? 1)
}

if (changedAt('node_modules/.package-lock.json') === 0) {
  npm(
    'ci --include=dev --include=optional',
    'Installing the dependencies and building, once. Where better-sqlite3 has no prebuilt binding it is compiled, ' +
      'which takes about two minutes and prints nothing.',
  )
}
const sources = readdirSync('src', { recursive: true }).map((file) => changedAt(join('src', file)))
if (Math.max(...sources) > changedAt(BUILT)) npm('run build', 'Building, since src/ has changed.')
