import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'

/** A loopback proxy to the database at `url`, for one test. */
export async function proxyTo(url) {
  const target = new URL(url)
  const port = Number(target.port || (target.protocol.startsWith('postgres') ? 5432 : 3306))
  const pairs = new Set()
  let isSilent = false
  let holdsNext = false

  const server = createServer({ allowHalfOpen: true, noDelay: true }, (near) => {
    const pair = { near, far: isSilent ? undefined : connect({ port, host: target.hostname, noDelay: true }) }
    pairs.add(pair)
    near.on('error', () => {}).on('close', () => pair.far?.destroy())
    near.on('data', (data) => {
      if (!holdsNext) return pair.far?.write(data)
      holdsNext = false
      pair.held = data
    })
    near.on('end', () => pair.far?.end())
    pair.far?.on('error', () => {}).on('close', () => pair.far && near.end())
    pair.far?.on('data', (data) => pair.far && near.write(data))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')

  const cut = () => {
    for (const { near, far } of pairs) {
      near.resetAndDestroy()
      far?.destroy()
    }
    pairs.clear()
  }
  onTestFinished(() => {
    server.close()
    cut()
  })
  return {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${server.address().port}` }).href,
    /** How many connections there have been since the last cut. */
    connections: () => pairs.size,
    /** How many of them the client has not closed. */
    open: () => [...pairs].filter(({ near }) => !near.readableEnded && !near.destroyed).length,
    /** How many of those reach the database. */
    working: () => [...pairs].filter(({ far }) => far && !far.destroyed).length,
    cut,
    /** The connections that are open go on, and no other is made. */
    refuse: () => void server.close(),
    /** From now on nothing is answered, not even a goodbye. */
    silence() {
      isSilent = true
      for (const pair of pairs) {
        pair.far?.destroy()
        pair.far = undefined
      }
    },
    /** New connections work again. The old ones stay silent, as behind a firewall that has forgotten them. */
    heal() {
      isSilent = false
    },
    /** Keeps back the next thing that a client sends, until `deliver`. */
    hold() {
      holdsNext = true
    },
    isHolding: () => [...pairs].some((pair) => pair.held),
    deliver() {
      for (const pair of pairs) if (pair.held) pair.far.write(pair.held)
    },
  }
}
