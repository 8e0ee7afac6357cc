import { LRUCache } from 'lru-cache'

/** Enough for the names of a schema with thousands of tables. */
const MAX_TEXTS = 50_000

/** Remembers the result for each object, for as long as the object lives. */
export function memoizeByObject<Key extends object, Result extends object>(compute: (key: Key) => Result) {
  const results = new WeakMap<Key, Result>()
  return (key: Key): Result => results.get(key) ?? results.set(key, compute(key)).get(key)!
}

/** Remembers the results for recent texts. Callers share a result, and must not change it. */
export function memoizeByText<Result extends object | string>(compute: (text: string) => Result) {
  // With `max`, the cache would allocate all of its slots at once.
  const results = new LRUCache<string, Result>({ maxSize: MAX_TEXTS, sizeCalculation: () => 1 })
  return (text: string): Result => {
    const known = results.get(text)
    if (known !== undefined) return known
    const result = compute(text)
    results.set(text, result)
    return result
  }
}
