// A changed result does not always change the answer, and an operation with resolvers is run at each interval. Only a
// server sees finished answers, so the plugin drops the repeats.
import { hash } from 'node:crypto'
import type { ExecutionResult } from 'graphql'

export function distinctAnswers(
  answers: AsyncIterable<ExecutionResult>,
  stringify: (answer: unknown) => string,
): AsyncIterableIterator<ExecutionResult> {
  const iterator = answers[Symbol.asyncIterator]()
  let last: string | undefined
  // Not a generator, whose `return` would wait for the next answer.
  return {
    async next() {
      for (;;) {
        const result = await iterator.next()
        if (result.done) return result
        const { data, errors } = result.value
        const isOutage = errors?.some(({ extensions }) => extensions?.code === 'DATABASE_UNAVAILABLE')
        const digest = hash('sha1', stringify({ data, errors }), 'base64')
        if (digest === last || (isOutage && last !== undefined)) continue
        last = digest
        return result
      }
    },
    return: async () => (await iterator.return?.()) ?? { done: true, value: undefined },
    [Symbol.asyncIterator]() {
      return this
    },
  }
}
