// A proxy on the loopback interface that holds back all that clients send, so that each round trip takes longer.
// It has a thread of its own, where the work being measured cannot delay it.
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'

export const LATENCY_MS = 2
const NAP_MS = 0.1

/** `{ url, close() }`, where `url` leads to the same database by the slower way. */
export async function startProxy(databaseUrl) {
  const url = new URL(databaseUrl)
  const port = Number(url.port) || (url.protocol.startsWith('postgres') ? 5432 : 3306)
  const worker = new Worker(new URL(import.meta.url), { workerData: { host: url.hostname, port }, execArgv: [] })
  const [listening] = await once(worker, 'message')
  url.host = `127.0.0.1:${listening}`
  return { url: url.href, close: () => worker.terminate() }
}

function relay(target) {
  const held = []
  const neverSet = new Int32Array(new SharedArrayBuffer(4))

  // Timers are only good to a millisecond. Short naps are exact, and sockets are still read between them.
  function release() {
    while (held[0]?.due <= performance.now()) held.shift().send()
    if (held.length === 0) return
    Atomics.wait(neverSet, 0, 0, Math.min(NAP_MS, held[0].due - performance.now()))
    setImmediate(release)
  }
  function hold(send) {
    if (held.push({ due: performance.now() + LATENCY_MS, send }) === 1) setImmediate(release)
  }

  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ ...target, noDelay: true })
    database.on('error', () => client.destroy()).pipe(client)
    client.on('data', (chunk) => hold(() => database.write(chunk)))
    client.on('error', () => {}).on('close', () => hold(() => database.end()))
  })
  server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port))
}

if (!isMainThread) relay(workerData)
