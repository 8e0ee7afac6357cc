import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect } from 'vitest'

/** `expect` for a value that must come to hold. The bound is far beyond what any machine needs. */
export const eventually = (read) => expect.poll(read, { timeout: 45_000, interval: 25 })

/** Repeats `attempt` until it stops throwing. Unlike `eventually` it also works in hooks. */
export async function retry(attempt) {
  for (const deadline = Date.now() + 60_000; ; await new Promise((resolve) => setTimeout(resolve, 50))) {
    try {
      return await attempt()
    } catch (error) {
      if (error.isFinal || Date.now() > deadline) throw error
    }
  }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}
