// What processes use, as Linux's /proc tells it. Elsewhere, or with the database on another host, the figures are NaN.
import { readFileSync } from 'node:fs'

const MS_PER_TICK = 10

function proc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8')
  } catch {
    return ''
  }
}

/** User and system time, of all threads. */
export function cpuMs(pid) {
  const [user, system] = proc(pid, 'stat').split(') ').at(-1).split(' ').slice(11, 13)
  return (Number(user) + Number(system)) * MS_PER_TICK
}

/** The most resident memory since the process started. */
export const peakMb = (pid) => (Number(proc(pid, 'status').match(/VmHWM:\s*(\d+)/)?.[1]) * 1024) / 1e6

/** Starts to watch one application's backends, and returns a function for the CPU time that they have used since. */
export async function watchBackends(database, application) {
  async function read() {
    const backends = await database.rows(
      `select pid from pg_stat_activity where datname = current_database() and application_name = '${application}'`,
    )
    return new Map(backends.map(({ pid }) => [pid, proc(pid, 'comm').startsWith('post') ? cpuMs(pid) : Number.NaN]))
  }
  const before = await read()
  return async () => [...(await read())].reduce((sum, [pid, ms]) => sum + ms - (before.get(pid) ?? 0), 0)
}
