import { GCProfiler, getHeapStatistics } from 'node:v8'

/** A cell that has had its time stops after this many rounds. */
const ENOUGH_ROUNDS = 3
const GROWTH_ROUNDS = 11

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export const geometricMean = (values) => Math.exp(values.reduce((sum, x) => sum + Math.log(x), 0) / values.length)

/** `items`, starting one further on in each round, so that none always runs first. */
export const inTurn = (items, round) => items.map((_, n) => items[(n + round) % items.length])

/**
 * Milliseconds a call for each cell: the median of its rounds' means, so that garbage collection counts. A cell is a
 * function, or `{ before, run }` where each call needs work that is not timed. The cells take turns in every round.
 */
export async function time(given, { seconds, rounds }) {
  const cells = given.map((cell) => ({ ...(cell.run ? cell : { run: cell }), means: [], spent: 0 }))
  const budget = seconds * 1000
  if (budget > 0) for (const cell of cells) await meanOver(cell, budget / 2)
  // Only here: a forced collection shrinks the young generation, which slows whatever runs next.
  globalThis.gc?.()
  for (let round = 0; round < rounds; round++) {
    if (round >= ENOUGH_ROUNDS && cells.some((cell) => cell.spent > 2 * budget)) break
    for (const cell of inTurn(cells, round)) {
      const started = performance.now()
      cell.means.push(await meanOver(cell, budget / rounds))
      cell.spent += performance.now() - started
    }
  }
  return cells.map((cell) => median(cell.means))
}

/**
 * Milliseconds a call for a case at a tenth of its size and at its full size, and the growth between them. A shared
 * machine changes its speed from second to second, so each round gives both sizes the same work, one right after the
 * other, and the growth is the median of the rounds' own ratios.
 */
export async function growth([small, large], { seconds, rounds }) {
  const tenTimes = async () => {
    for (let n = 0; n < 10; n++) await small()
  }
  const cells = [tenTimes, large].map((run) => ({ run, means: [] }))
  const count = seconds > 0 ? Math.max(rounds, GROWTH_ROUNDS) : 1
  if (seconds > 0) for (const cell of cells) await meanOver(cell, seconds * 500)
  for (let round = 0; round < count; round++) {
    for (const cell of inTurn(cells, round)) cell.means.push(await meanOver(cell, (seconds * 1000) / count))
  }
  const [tenths, fulls] = [cells[0].means.map((ms) => ms / 10), cells[1].means]
  return { tenth: median(tenths), full: median(fulls), growth: median(fulls.map((ms, n) => ms / tenths[n])) }
}

async function meanOver({ before, run }, ms) {
  const deadline = performance.now() + ms
  let total = 0
  let calls = 0
  do {
    if (before) await before()
    const started = performance.now()
    await run()
    total += performance.now() - started
    calls++
  } while (performance.now() < deadline)
  return total / calls
}

/** Bytes that a call allocates on this thread's JavaScript heap: its growth, and all that was collected meanwhile. */
export async function allocation(run, calls) {
  const profiler = new GCProfiler()
  profiler.start()
  const before = getHeapStatistics().used_heap_size
  for (let n = 0; n < calls; n++) await run()
  let bytes = getHeapStatistics().used_heap_size - before
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize
  }
  return bytes / calls
}
