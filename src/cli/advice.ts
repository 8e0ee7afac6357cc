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
  return [...writes, ...hierarchies]
}
