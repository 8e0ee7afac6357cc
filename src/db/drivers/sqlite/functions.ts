import { likeMatcher } from './like.js'

/** What better-sqlite3's Database has that is needed here. */
export interface Definable {
  function(name: string, options: object, body: (...args: never[]) => number | null): unknown
}

/** Defines the functions that Joinery's statements call. */
export function defineFunctions(db: Definable, mustStop: () => boolean): void {
  // SQLite's driver has no interrupt, so statements call this now and then.
  const tick = () => {
    if (mustStop()) throw new Error('joinery_raise:timeout')
    return 1
  }
  db.function('joinery_tick', { deterministic: false, varargs: true }, tick)

  let last: { pattern: string; ignoreCase: number; matches(text: string): boolean } | undefined
  db.function('joinery_like', { deterministic: true }, (text: string | null, pattern: string, ignoreCase: number) => {
    if (text === null) return null
    if (last?.pattern !== pattern || last.ignoreCase !== ignoreCase) {
      last = { pattern, ignoreCase, matches: likeMatcher(pattern, Boolean(ignoreCase), tick) }
    }
    return Number(last.matches(text))
  })
}
