import type { Cancellation } from '../db/supervise.js'

/** Most writes end well within this time, so a client that sends one and leaves still has it committed. */
const GRACE_MS = 1_000

export interface DisconnectGrace {
  /** Aborts once the client has been gone for a while. */
  readonly signal?: AbortSignal
  /** After this call the signal does not abort. */
  end(): void
}

export function graceFor(client: Cancellation | undefined): DisconnectGrace {
  if (!client) return { end() {} }
  const controller = new AbortController()
  let timer: NodeJS.Timeout | undefined
  const start = () => {
    timer = setTimeout(() => controller.abort(), GRACE_MS)
  }
  if (client.aborted) start()
  else client.addEventListener('abort', start)
  return {
    signal: controller.signal,
    end() {
      client.removeEventListener('abort', start)
      clearTimeout(timer)
    },
  }
}
