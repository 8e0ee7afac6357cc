import type { ExecutionResult } from 'graphql'

/** The answers in Yoga's server-sent events. Not a generator, whose `return` would wait for the next answer. */
export function answersOf(body: ReadableStream<Uint8Array>): AsyncIterableIterator<ExecutionResult> {
  const reader = body.getReader()
  const decoder = new TextDecoder()
  const events: string[] = []
  let rest = ''
  return {
    async next() {
      for (;;) {
        while (events.length > 0) {
          const data = /^data: (.+)/ms.exec(events.shift()!)?.[1]
          if (data) return { done: false, value: JSON.parse(data) }
        }
        const { done, value } = await reader.read()
        if (done) return { done, value: undefined }
        events.push(...(rest + decoder.decode(value, { stream: true })).split('\n\n'))
        rest = events.pop()!
      }
    },
    async return() {
      await reader.cancel()
      return { done: true, value: undefined }
    },
    [Symbol.asyncIterator]() {
      return this
    },
  }
}
