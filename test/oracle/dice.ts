import fc from 'fast-check'

/** ORACLE_SEED changes the rows and the queries. ORACLE_RUNS multiplies the rounds, each of which has its own rows. */
export const SEED = Number(process.env.ORACLE_SEED ?? 1)
export const seeds = Array.from({ length: Number(process.env.ORACLE_RUNS ?? 1) }, (_, round) => SEED + round)

/** Random choices, made from a source of whole numbers. */
function diceOver(next) {
  const dice = {
    int: (least, most) => least + (next() % (most - least + 1)),
    chance: (odds) => next() % 1_000 < odds * 1_000,
    pick: (items) => items[next() % items.length],
    times: (least, most, make) => Array.from({ length: dice.int(least, most) }, (_, i) => make(i)),
    some: (items, least, most) => [...new Set(dice.times(least, most, () => dice.pick(items)))],
  }
  return dice
}

/** The same choices for the same seed, in every version of every library. */
export function seededDice(seed) {
  let state = seed
  return diceOver(() => {
    state = (state + 0x9e3779b9) | 0
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad)
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97)
    return (again ^ (again >>> 15)) >>> 0
  })
}

/** What `make` builds from random choices. Queries are shrunk by shrink.ts, which knows their grammar. */
export const arbitrary = (make) => fc.noShrink(fc.noBias(fc.integer())).map((seed) => make(seededDice(seed)))
