// Joinery beside a baseline, on the sample schema.
import { loaderResolvers } from '../baseline/loaders.mjs'
import { createBaseline } from '../baseline/server.mjs'
import { typeDefs } from '../data/schema.mjs'
import { assertSame, dataOf, respond } from './answers.mjs'
import { startProxy } from './latency.mjs'
import { factor, figure } from './report.mjs'

/** `[baseline, joinery]`: a call to each that answers `request`, once their answers have proved the same. */
export async function duel(bench, url, request, { resolvers = loaderResolvers, types, withLatency } = {}) {
  const route = withLatency ? bench.own(await startProxy(url)).url : url
  const servers = [bench.own(createBaseline(route, resolvers)), await bench.gateway(route, { typeDefs, types })]
  assertSame(await dataOf(servers[1], request), await dataOf(servers[0], request))
  return servers.map((server) => () => respond(server, request))
}

export const timeColumns = ([baseline, joinery]) => ({
  'Baseline, ms': figure(baseline),
  'Joinery, ms': figure(joinery),
  Speed: factor(baseline / joinery),
})
