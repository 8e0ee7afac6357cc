// The fields that `live` adds to the subscription type.
import { liveOf } from '../config/define.js'
import type { Config } from '../config/types.js'
import { directiveName } from '../model/federation/directives.js'
import type { Problems } from '../model/problems.js'
import { sdlField } from '../model/sdl.js'
import { didYouMean } from '../util/suggest.js'
import type { FieldNode } from './ast.js'
import type { Generated } from './generated.js'

/** `queries` are the served fields of the query type. A field that the user declared wins. */
export function liveFields(
  g: Generated,
  queries: readonly FieldNode[],
  config: Config,
  problems: Problems,
): FieldNode[] {
  const live = liveOf(config)
  if (!live) return []
  const { sdl } = g.model
  const { query, subscription } = sdl.roots
  const planned = g.bindings.all.filter(({ type, kind }) => type === query && (kind === 'root' || kind === 'lookup'))
  const names = planned.map(({ name }) => name)
  const { fields: chosen = names } = live
  for (const name of chosen.filter((one) => !names.includes(one)))
    problems.add(
      ['live', 'fields'],
      `names "${name}", which is no planned field of ${query}.${didYouMean(name, names)}`,
    )
  const nodes = new Map(queries.map((node) => [node.name.value, node]))
  const offered = new Set(chosen)
  // Federation lets no subgraph share a subscription field, or take one over.
  const dropped = config.federation ? ['shareable', 'override'].map((name) => directiveName(sdl, name)) : []
  return planned.flatMap((binding) => {
    // The role alone: a whole binding would bring the query type's name along.
    const { type, name, live, resolve, ...role } = binding
    const isOffered = offered.has(name) || ('family' in binding && offered.has(binding.family!))
    if (!isOffered || sdlField(sdl, subscription, name)) return []
    g.bindings.add(subscription, name, role, true)
    const node = nodes.get(name)!
    return { ...node, directives: node.directives?.filter((directive) => !dropped.includes(directive.name.value)) }
  })
}
