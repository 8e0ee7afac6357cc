// SQLite's driver has no interrupt, so statements call a function now and then, which throws when they must stop.
export const TICK = { name: 'joinery_tick', options: { deterministic: false, varargs: true } }

export function tickFunction(mustStop: () => boolean): () => number {
  return () => {
    if (mustStop()) throw new Error('joinery_raise:timeout')
    return 1
  }
}
