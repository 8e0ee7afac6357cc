import { Failure } from '../../../failure.js'
import { HeapClaim } from '../../../limits/heap.js'
import type { Texts } from '../../driver.js'

interface Collector {
  add(text: Texts[number]): void
  /** Only the first call counts. */
  end(error?: unknown): void
}

/**
 * Collects a statement's rows as they arrive. Rejects once they pass `maxBytes`, or the heap's share for all responses.
 */
export function collect(maxBytes: number, start: (collector: Collector) => void): Promise<Texts> {
  return new Promise((resolve, reject) => {
    const claim = new HeapClaim()
    let texts: Texts | undefined = []
    const end = (error?: unknown) => {
      if (!texts) return
      if (error) reject(error)
      else resolve(texts)
      texts = undefined
      claim.release()
    }
    const add = (text: Texts[number]) => {
      if (!texts) return
      if (!claim.grow(text?.length ?? 0)) end(new Failure('tooLarge', undefined, 'crowded'))
      else if (claim.bytes > maxBytes) end(new Failure('tooLarge'))
      else texts.push(text)
    }
    claim.keep()
    start({ add, end })
  })
}
