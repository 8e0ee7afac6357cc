// Who gives way when responses crowd the heap. Each case runs in a process with a small one.
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'

const PRELUDE = `
  import { setTimeout as sleep } from 'node:timers/promises'
  import { getHeapStatistics } from 'node:v8'
  import { HEAP_SHARE, HeapClaim } from '${new URL('../../dist/limits/heap.js', import.meta.url)}'
  const ballast = []
  gc()
  while (getHeapStatistics().used_heap_size < getHeapStatistics().heap_size_limit * 0.55) ballast.push(Array(2 ** 17).fill(0.5))
  const kept = (shares) => {
    const claim = new HeapClaim()
    claim.keep()
    return claim.grow(shares * HEAP_SHARE) ? claim : claim.release()
  }`

async function run(script) {
  const source = `${PRELUDE}\n${script}\nballast.pop()`
  const flags = ['--expose-gc', '--max-old-space-size=256', '--input-type=module', '--eval', source]
  return JSON.parse((await promisify(execFile)(process.execPath, flags)).stdout)
}

test('a large response gives way to others, and modest ones only once they take half of the heap', async () => {
  const script = `
    const claims = [kept(0.96), kept(0.1), ...Array.from({ length: 12 }, () => kept(0.05))]
    console.log(JSON.stringify(claims.map(Boolean)))`
  expect(await run(script)).toEqual([true, false, ...Array(10).fill(true), false, false])
})

test('a refused response counts until it has ended', async () => {
  const script = `
    const [first, second] = [kept(0.4), kept(0.4)]
    const grown = [second.grow(0.3 * HEAP_SHARE), first.grow(0.1 * HEAP_SHARE)]
    second.release()
    console.log(JSON.stringify([...grown, first.grow(0.1 * HEAP_SHARE)]))`
  expect(await run(script)).toEqual([false, false, true])
})

test('a request that never ends stops counting once it is collected', async () => {
  const script = `
    const before = [Boolean(kept(0.9)), Boolean(kept(0.5))]
    for (let i = 0; i < 5; i++) await sleep(10).then(() => gc())
    console.log(JSON.stringify([...before, Boolean(kept(0.5))]))`
  expect(await run(script)).toEqual([true, false, true])
})
