import type { Core } from '../core.js'
import { canAnswerDirectly, directHandler, type Handler } from './direct.js'

/** Answers `/graphql`, and whatever else the config's plugins serve. */
export function graphqlHandler(core: Core, options: { dev: boolean }): Handler {
  const load = async () => (await import('./yoga.js')).yogaHandler(core, options)
  const isDirect = canAnswerDirectly(core)
  // A server that never needs Yoga does not load it, which saves memory.
  let loading = isDirect ? undefined : load()
  let loaded: Handler | undefined
  const yoga: Handler = (...parameters) => {
    if (loaded) return loaded(...parameters)
    loading ??= load()
    void loading.then((handler) => {
      loaded = handler
      handler(...parameters)
    })
  }
  return isDirect ? directHandler(core, yoga) : yoga
}
