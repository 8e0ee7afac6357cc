// What `joinery check` and `serve --dev` say of a config that works, but may let clients do more than was meant.
import type { Core } from '../core.js'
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
  return [...writes, ...hierarchies, ...unguardedLookups(runtime)]
}

/** A client that can guess a key reaches these types, although no root field offers all their rows. */
function unguardedLookups({ model, bindings }: Core['runtime']): Advice[] {
  const open = new Set(
    bindings.all.flatMap((one) =>
      one.kind === 'root' && !one.query && one.equalities.every((name) => name === 'id') ? one.entity : [],
    ),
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
