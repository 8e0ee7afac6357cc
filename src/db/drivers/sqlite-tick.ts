/** What better-sqlite3's Database has that is needed here. */
export interface Ticking {
  function(name: string, options: object, body: () => number): unknown
}

/** SQLite's driver has no interrupt, so statements call this function now and then. It throws when they must stop. */
export function defineTick(db: Ticking, mustStop: () => boolean): void {
  db.function('joinery_tick', { deterministic: false, varargs: true }, () => {
    if (mustStop()) throw new Error('joinery_raise:timeout')
    return 1
  })
}
