import type { Database } from 'better-sqlite3'
import { likeMatcher } from './like.js'

/** Defines the functions that Joinery's statements call. */
export function defineFunctions(db: Database, mustStop: () => boolean): void {
  // SQLite's driver has no interrupt, so statements call this now and then.
  const interruptCheck = () => {
    if (mustStop()) throw new Error('joinery_raise:timeout')
    return 1
  }
  db.function('joinery_tick', { deterministic: false, varargs: true }, interruptCheck)

  let last: { pattern: string; ignoreCase: number; matches(text: string): boolean } | undefined
  db.function('joinery_like', { deterministic: true }, (text: string | null, pattern: string, ignoreCase: number) => {
    if (text === null) return null
    if (last?.pattern !== pattern || last.ignoreCase !== ignoreCase) {
      last = { pattern, ignoreCase, matches: likeMatcher(pattern, Boolean(ignoreCase), interruptCheck) }
    }
    return Number(last.matches(text))
  })
}
