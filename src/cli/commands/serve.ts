import { sdlFiles } from '../../config/sdl-files.js'
import type { Config } from '../../config/types.js'
import type { Core } from '../../core.js'
import { type RunningServer, serve } from '../../server/serve.js'
import { adviceOn } from '../advice.js'
import { EXIT, exit, fail, report } from '../exit.js'
import { print, tell } from '../output.js'
import { configPath, openProject, type ProjectOptions, projectConfig } from '../project.js'

interface Options extends ProjectOptions {
  readonly host: string
  readonly port: number
  readonly dev?: boolean
}

export async function serveCommand(options: Options): Promise<void> {
  const { host, port, dev = false } = options
  const modules = new Set<string>()
  let latest: Config

  async function open(): Promise<Core> {
    latest = await projectConfig(options, modules)
    const core = await openProject(options, dev ? { ...latest, explain: true } : latest)
    for (const { message } of dev ? adviceOn(core) : []) tell(`Warning: ${message}`)
    return core
  }

  const first = await open()
  const server = await serve(first, { host, port, dev }).catch(async (error) => {
    await first.runtime.database.close()
    throw error
  })
  const watcher =
    dev && configPath(options)
      ? await (await import('../watch.js')).watch(
          // A glob may match nothing for a while, which the reload then reports.
          async () => [...modules, ...(await sdlFiles(latest).catch(() => []))],
          () => reload(server, open),
        )
      : undefined

  // The executor leaves a resolver's rejection unhandled when a later item of the same list has failed first.
  process.on('unhandledRejection', (error) => console.error('joinery: a promise was rejected and not handled.', error))

  let isStopping = false
  for (const signal of ['SIGTERM', 'SIGINT']) {
    // Ctrl-C under `npm start` arrives twice, from the terminal and from npm, so a repeat must not cut requests short.
    process.on(signal, () => {
      if (isStopping) return
      isStopping = true
      watcher?.stop()
      server.close().then(() => exit(EXIT.ok), fail)
    })
  }
  print(`Serving ${first.runtime.database.label} at ${server.url}`)
}

async function reload(server: RunningServer, open: () => Promise<Core>): Promise<void> {
  let core: Core | undefined
  try {
    core = await open()
    server.replace(core)
    print('Reloaded.')
  } catch (error) {
    await core?.runtime.database.close()
    report(error)
    tell('Still serving the schema from before this edit.')
  }
}
