import type { Duplex } from 'node:stream'

/** How long a server gets to answer a goodbye. */
const GOODBYE_MS = 1_000
/** How long a request to cancel a statement may take. */
export const CANCEL_MS = 2_000
/** An idle connection is probed after this long, which also keeps firewalls from forgetting it. */
export const KEEP_ALIVE_MS = 30_000

/** Resolves once the socket has closed, which it is made to if the peer does not answer `goodbye`. */
export function hangUp(socket: Duplex, goodbye: () => void): Promise<void> {
  if (socket.destroyed) return Promise.resolve()
  return new Promise((resolve) => {
    const finish = () => {
      clearTimeout(timer)
      socket.destroy()
      resolve()
    }
    const timer = setTimeout(finish, GOODBYE_MS)
    socket.once('close', finish)
    goodbye()
  })
}
