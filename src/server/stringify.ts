/** A text stays on the heap until its client has read it all. So a body that is longer than this is sent as bytes. */
export const LONG_BODY = 2 ** 20

/** `JSON.stringify`, also for a `subtree` that is nested more deeply than the stack allows. */
export function stringify(value: unknown): string {
  try {
    return JSON.stringify(value)
  } catch (error) {
    if (error instanceof RangeError && /call stack/.test(error.message)) return withoutRecursion(value)
    throw error
  }
}

class Punctuation {
  constructor(readonly text: string) {}
}

function withoutRecursion(root: unknown): string {
  const parts: string[] = []
  const stack: unknown[] = [root]
  while (stack.length > 0) {
    const next = stack.pop() as { toJSON?: () => unknown } | null | undefined
    const value = typeof next?.toJSON === 'function' ? next.toJSON() : next
    if (value instanceof Punctuation) parts.push(value.text)
    else if (typeof value !== 'object' || value === null) parts.push(JSON.stringify(value) ?? 'null')
    else {
      const isList = Array.isArray(value)
      const entries = Object.entries(value).filter(
        ([, item]) => isList || (item !== undefined && typeof item !== 'function'),
      )
      parts.push(isList ? '[' : '{')
      stack.push(new Punctuation(isList ? ']' : '}'))
      for (let i = entries.length - 1; i >= 0; i--) {
        const [key, item] = entries[i]!
        stack.push(item, new Punctuation(`${i > 0 ? ',' : ''}${isList ? '' : `${JSON.stringify(key)}:`}`))
      }
    }
  }
  return parts.join('')
}
