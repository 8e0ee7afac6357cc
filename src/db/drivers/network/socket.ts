import type { Duplex } from 'node:stream'

/** How long a server gets to answer a goodbye. */
const GOODBYE_MS = 1_000
/** How long a request to cancel a statement may take. */
export const CANCEL_MS = 2_000
/** An idle connection is probed after this long, which also keeps firewalls from forgetting it. */
export const KEEP_ALIVE_MS = 30_000

/** Closes a connection with `goodbye`, and destroys the socket if the peer does not answer in time. */
export async function hangUp(socket: Duplex, goodbye: () => void): Promise<void> {
  if (socket.destroyed) return
  const closed = new Promise((resolve) => socket.once('close', resolve))
  goodbye()
  await waitAtMost(GOODBYE_MS, closed)
  socket.destroy()
}

/** Resolves once `work` has settled either way, or after `ms`. */
export async function waitAtMost(ms: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined
  await Promise.race([work.catch(() => {}), new Promise((resolve) => (timer = setTimeout(resolve, ms)))])
  clearTimeout(timer)
}
