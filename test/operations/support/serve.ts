import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'
import { retry } from './wait.js'

const MAIN = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url))
/** A config in JavaScript that imports this needs no compiler, which halves the time to start. */
const INDEX = new URL('../../../dist/index.js', import.meta.url)

/** `serve` answers some requests without Yoga unless the config has a context, so both ways are tested. */
export const FRONTS = [
  ['without a context', ''],
  ['with a context', 'context: () => ({}),'],
]

/** Runs the built `joinery serve` on a config, given as the text between its braces or as `{ file }`. */
export async function launch(config, { flags = [], node = [], env } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'joinery-serve-'))
  const file = config.file ?? join(folder, 'relations.config.mjs')
  const imports = `import { belongsTo, defineConfig, hasMany, joinOn, sql } from '${INDEX}'`
  if (!config.file) writeFileSync(file, `${imports}\nexport default defineConfig({ ${config} })\n`)
  const child = spawn(process.execPath, [...node, MAIN, 'serve', '--config', file, '--port', '0', ...flags], {
    cwd: folder,
    env: { ...process.env, XDG_CACHE_HOME: folder, ...env },
  })
  let log = ''
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (data) => {
      log += data
    })
  }
  const exited = once(child, 'close').then(([code, signal]) => code ?? signal)
  const stop = async () => {
    child.kill('SIGKILL')
    await exited
    rmSync(folder, { recursive: true, force: true })
  }
  const url = await retry(() => {
    if (child.exitCode !== null) throw Object.assign(new Error(`serve ended: ${log}`), { isFinal: true })
    return /http:\/\/127\.0\.0\.1:\d+\/graphql/.exec(log)[0]
  }).catch(async (error) => {
    await stop()
    throw error
  })

  const post = (query, { headers, ...init } = {}) =>
    fetch(url, {
      method: 'POST',
      // On a loaded machine the server may close a kept connection just as it is used again.
      headers: { 'content-type': 'application/json', connection: 'close', ...headers },
      body: JSON.stringify({ query }),
      ...init,
    })
  return {
    url,
    child,
    exited,
    stop,
    post,
    log: () => log,
    ask: async (query, init) => (await post(query, init)).json(),
    async status(path) {
      const response = await fetch(new URL(path, url), { headers: { connection: 'close' } })
      await response.arrayBuffer()
      return response.status
    },
  }
}

/** The same, for one test. */
export async function startServe(config, options) {
  const server = await launch(config, options)
  onTestFinished(server.stop)
  return server
}
