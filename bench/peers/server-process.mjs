import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'

export const CONNECTIONS = 8
const START_SECONDS = 60
const ANSWER_SECONDS = 30
const LOAD_SCRIPT = fileURLToPath(new URL('load.lua', import.meta.url))
// Servers stand idle between their turns, and V8 would discard their optimised code meanwhile.
const STAY_WARM = ['--no-memory-reducer', '--no-flush-bytecode']

async function freePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** A contender in a process of its own, on the loopback interface. Its connections to PostgreSQL carry `id`. */
export class ServerProcess {
  #child
  #url

  /** `headers` go with each request. */
  constructor(id, contender, headers) {
    this.headers = headers
    this.id = id
    this.contender = contender
  }

  get pid() {
    return this.#child.pid
  }

  get #isRunning() {
    return this.#child?.exitCode === null && this.#child.signalCode === null
  }

  async start(databaseUrl) {
    const port = await freePort()
    const database = new URL(databaseUrl)
    database.searchParams.set('application_name', this.id)
    this.#url = `http://127.0.0.1:${port}/graphql`
    this.#child = spawn(process.execPath, [...STAY_WARM, ...this.contender.args(port)], {
      env: {
        ...process.env,
        NODE_ENV: 'production',
        GRAPHILE_ENV: 'production',
        DATABASE_URL: database.href,
        PORT: port,
      },
      stdio: ['ignore', 'ignore', 'inherit'],
    })
    const deadline = Date.now() + START_SECONDS * 1000
    while (this.#isRunning && Date.now() < deadline) {
      if (await this.post('{"query":"{ __typename }"}').catch(() => false)) return
      await sleep(100)
    }
    throw new Error(`${this.id} did not start.`)
  }

  async post(body, own = this.headers) {
    const headers = { 'content-type': 'application/json', accept: 'application/json', ...own }
    const signal = AbortSignal.timeout(ANSWER_SECONDS * 1000)
    return (await fetch(this.#url, { method: 'POST', headers, body, signal })).text()
  }

  /** `{ requests, seconds }` under wrk. It throws unless every answer is `bytes` long. */
  async load({ body, bytes }, seconds) {
    const limit = `${Math.ceil(seconds) + ANSWER_SECONDS}s`
    const args = ['--threads', 1, '--connections', CONNECTIONS, '--duration', limit, '--timeout', limit]
    for (const [name, value] of Object.entries(this.headers)) args.push('--header', `${name}: ${value}`)
    const env = { ...process.env, BODY: body, BYTES: bytes, SECONDS: seconds }
    const { stdout } = await promisify(execFile)('wrk', [...args, '--script', LOAD_SCRIPT, this.#url], { env })
    const line = stdout.split('\n').find((text) => text.startsWith('{'))
    if (!line) throw new Error(`${this.id} left requests unanswered:\n${stdout}`)
    const { wrong, ...result } = JSON.parse(line)
    if (wrong > 0) throw new Error(`${this.id} gave ${wrong} wrong answers out of ${result.requests} under load.`)
    return result
  }

  async stop() {
    if (!this.#isRunning) return
    this.#child.kill('SIGKILL')
    await once(this.#child, 'exit')
  }
}
