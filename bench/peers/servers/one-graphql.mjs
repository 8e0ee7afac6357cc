// Joinery and the JWT plugin would load the repository's copy of graphql, and the peers' Yoga another. Two do not mix.
import { registerHooks } from 'node:module'

const [outer, own] = ['../../..', '..'].map((to) => new URL(`${to}/node_modules/graphql/`, import.meta.url).href)

registerHooks({
  resolve(specifier, context, next) {
    const resolved = next(specifier, context)
    return { ...resolved, url: resolved.url.replace(outer, own) }
  },
})
