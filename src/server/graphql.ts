import type { Core } from '../core.js'
import { canAnswerDirectly, directHandler, type Handler } from './direct.js'
import type { YogaServer } from './yoga.js'

/** Answers `/graphql`, and whatever else the config's plugins serve. */
export interface Endpoint {
  readonly core: Core
  readonly handle: Handler
  yoga(): Promise<YogaServer>
}

export function endpointOf(core: Core, options: { dev: boolean }): Endpoint {
  let loading: Promise<YogaServer> | undefined
  let loaded: YogaServer | undefined
  // A server that never needs Yoga does not load it, which saves memory.
  const yoga = () => (loading ??= import('./yoga.js').then(({ yogaServer }) => (loaded = yogaServer(core, options))))
  const throughYoga: Handler = (...parameters) => {
    if (loaded) loaded.handle(...parameters)
    else void yoga().then(({ handle }) => handle(...parameters))
  }
  if (canAnswerDirectly(core)) return { core, yoga, handle: directHandler(core, throughYoga) }
  void yoga()
  return { core, yoga, handle: throughYoga }
}
