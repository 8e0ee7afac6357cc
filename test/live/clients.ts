// Subscribers of each kind. All give `{ answers, last(), isEnded, stop() }`, and stop at the end of the test.
import { parse, subscribe } from 'graphql'
import { createClient } from 'graphql-ws'
import { onTestFinished } from 'vitest'
import WebSocket from 'ws'
import { eventually } from '../operations/support/wait.js'

export const plain = (value) => JSON.parse(JSON.stringify(value))
export const codeOf = (answer) => answer?.errors?.[0].extensions?.code

function watcher(stop) {
  const self = {
    answers: [],
    isEnded: false,
    last: () => self.answers.at(-1),
    /** Waits until this is the data of the last answer. */
    sees: (data) => eventually(self.last).toEqual({ data }),
    stop,
  }
  onTestFinished(stop)
  return self
}

/** Reads what `subscribe` has returned. A refusal is the only answer. */
export function watch(result) {
  const self = watcher(async () => void (await result.return?.()))
  const read = async () => {
    for await (const answer of Symbol.asyncIterator in result ? result : [result]) self.answers.push(plain(answer))
    self.isEnded = true
  }
  void read()
  return self
}

export async function viaGraphqlJs({ schema }, query, variableValues, contextValue = {}) {
  return watch(await subscribe({ schema, document: parse(query), variableValues, contextValue }))
}

/** `send` is `fetch`, or a Yoga server's own. */
export async function viaSse(url, query, { variables, headers, send = fetch } = {}) {
  const response = await send(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept: 'text/event-stream', ...headers },
    body: JSON.stringify({ query, variables }),
  })
  const reader = response.body.getReader()
  const self = watcher(() => void reader.cancel().catch(() => {}))
  const read = async () => {
    const decoder = new TextDecoder()
    let rest = ''
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const events = (rest + decoder.decode(chunk.value, { stream: true })).split('\n\n')
      rest = events.pop()
      for (const event of events) {
        if (event.startsWith('event: next')) self.answers.push(JSON.parse(event.slice(event.indexOf('{'))))
      }
    }
    self.isEnded = true
  }
  read().catch((error) => Object.assign(self, { error }))
  return self
}

/** graphql-ws's own client. `headers` are those of the upgrade request. */
export function socketTo(url, { headers, ...options } = {}) {
  const client = createClient({
    url: url.replace('http', 'ws'),
    webSocketImpl: class extends WebSocket {
      constructor(address, protocol) {
        super(address, protocol, { headers })
      }
    },
    retryAttempts: 0,
    ...options,
  })
  onTestFinished(() => client.terminate())
  const send = (query, variables) => {
    const self = watcher(() => unsubscribe())
    const unsubscribe = client.subscribe(
      { query, variables },
      {
        next: (answer) => self.answers.push(answer),
        error: (error) => Object.assign(self, { error, isEnded: true }),
        complete: () => Object.assign(self, { isEnded: true }),
      },
    )
    return self
  }
  /** The one answer of an operation, or `{ error }` with what refused it. */
  const ask = async (query) => {
    const sent = send(query)
    await eventually(() => sent.isEnded).toBe(true)
    return sent.error ? { error: sent.error } : sent.last()
  }
  return { send, ask }
}
