// What `joinery check` and `serve --dev` say of a config that works, but may let clients do more than was meant.
import type { ConstDirectiveNode } from 'graphql'
import type { Core } from '../core.js'
import { directiveName } from '../model/federation/directives.js'
import { sdlField } from '../model/sdl.js'
import { unguardedWrites } from '../model/write-rules.js'

export interface Advice {
  readonly message: string
  /** `check --strict` fails on it. */
  readonly strict: boolean
}

export function adviceOn({ config, runtime }: Core): Advice[] {
  const entities = [...runtime.model.entities.values()]
  const writes = entities.flatMap((entity) => {
    const kinds = unguardedWrites(entity)
    if (kinds.length === 0) return []
    const cure = `Give types.${entity.name}.mutations.${kinds[0]} a policy, or \`policy: () => true\` if that is meant.`
    // A config with the list form has passed --strict before the object form existed.
    return {
      message: `${entity.name} has a policy, and all of its readers may ${kinds.join(', ')} it. ${cure}`,
      strict: entity.rules !== undefined,
    }
  })
  const maintained = entities.filter(({ hierarchy }) => hierarchy?.acyclic || hierarchy?.path || hierarchy?.closure)
  const hierarchies = (config.session ? maintained : []).map(({ name }) => ({
    message: `Under session, the cycle checks and stored paths of ${name} see only the rows of the request's role.`,
    strict: false,
  }))
  return [...writes, ...hierarchies, ...unguardedLookups(runtime), ...(config.federation ? leftToRouter(runtime) : [])]
}

/** A client that can guess a key reaches these types, although no root field offers all their rows. */
function unguardedLookups({ model, bindings }: Core['runtime']): Advice[] {
  const open = new Set(
    bindings.all.flatMap((one) => {
      if (one.kind !== 'root' || one.query) return []
      const isFirstRowOnly = one.use === 'one' && one.equalities.length === 0
      return !isFirstRowOnly && one.equalities.every((name) => name === 'id') ? one.entity : []
    }),
  )
  return [...model.entities.values()].flatMap((entity) => {
    const { name } = entity
    const ways = [model.nodes.has(name) && 'node', model.entityKeys.has(name) && '_entities'].filter(Boolean)
    if (ways.length === 0 || entity.policy || open.has(entity)) return []
    const cure = `Give types.${name} a policy, or \`policy: () => true\` if that is meant.`
    return {
      message: `${name} has no policy, and any of its rows can be read through ${ways.join(' and ')}. ${cure}`,
      strict: true,
    }
  })
}

/** A router guards what has one of its directives, but not the filters, counts and aggregates that are generated from it. */
function leftToRouter({ model: { sdl, entities }, bindings }: Core['runtime']): Advice[] {
  const guards = ['inaccessible', 'authenticated', 'requiresScopes', 'policy'].map((name) => directiveName(sdl, name))
  const advice = (
    label: string,
    { directives = [] }: { directives?: readonly ConstDirectiveNode[] } = {},
    cure = '',
  ) => {
    const guard = directives.find(({ name }) => guards.includes(name.value))?.name.value
    const message = `${label} has @${guard}, which does not cover the filters, counts and aggregates generated from it. Give ${cure}.`
    return guard ? { message, strict: true } : []
  }
  const ofTypes = [...entities.values()].flatMap(({ name, policy }) =>
    policy ? [] : advice(name, sdl.objects.get(name), `types.${name} a policy`),
  )
  const ofFields = bindings.all.flatMap((binding) => {
    const { type, name, kind } = binding
    const [label, node] = [`${type}.${name}`, sdlField(sdl, type, name)]
    if (kind === 'root')
      return binding.use !== 'list' || binding.entity.policy
        ? []
        : advice(label, node, `types.${binding.entity.name} a policy`)
    if (kind !== 'column' && kind !== 'relation') return []
    const { fieldPolicy, fields } = entities.get(type)!
    const isGuarded = Object.hasOwn(fieldPolicy, name) || fields.get(name)?.showWhen
    return isGuarded ? [] : advice(label, node, `types.${type}.fieldPolicy.${name}`)
  })
  return [...ofTypes, ...ofFields]
}
