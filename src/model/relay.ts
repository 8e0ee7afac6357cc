// Finds the types that implement Relay's `Node`.
import { Kind } from 'graphql'
import type { Entities } from './entities.js'
import type { LookupKey } from './model.js'
import { resolverOf } from './resolvers.js'
import { listDepthOf, type Sdl, sdlField, typeNameOf } from './sdl.js'
import { columnOf } from './values.js'

export function hasIdField(sdl: Sdl, type: string): boolean {
  const id = sdlField(sdl, type, 'id')?.type
  return id?.kind === Kind.NON_NULL_TYPE && listDepthOf(id) === 0 && typeNameOf(id) === 'ID'
}

/** Also makes the `id` of each a global id. */
export function bindNodes({ sdl, config, problems, all, byName }: Entities): Map<string, LookupKey> {
  const nodes = new Map<string, LookupKey>()
  if (!config.relay) return nodes
  if ((sdl.kinds.get('Node') ?? Kind.INTERFACE_TYPE_DEFINITION) !== Kind.INTERFACE_TYPE_DEFINITION)
    problems.add(['relay'], 'needs the name Node for its interface. Rename that type, and give its `table`.')
  for (const entity of all) {
    const { name, key } = entity
    const id = entity.fields.get('id')
    const isResolved = resolverOf(config, name, 'id') !== undefined
    if (key.length === 0 || !hasIdField(sdl, name) || !(id || isResolved)) continue
    if (!id || isResolved || key.length > 1 || columnOf(id.read) !== key[0]) {
      const cure = `If that column is unique, name it in types.${name}.key. Otherwise rename the field.`
      problems.add(
        sdlField(sdl, name, 'id')!,
        `Under relay, ${name}.id must be a column that is the whole key. ${cure}`,
      )
      continue
    }
    if (byName.get(name)?.table !== entity.table) {
      const cure = 'Give each a type of its own.'
      problems.add(sdlField(sdl, name, 'id')!, `Under relay, ${name}.id would name rows of two tables. ${cure}`)
    }
    const field = { ...id, globalId: name }
    entity.fields.set('id', field)
    if (byName.get(name) === entity) nodes.set(name, { entity, parts: [{ path: ['id'], field }] })
  }
  return nodes
}

export function typesWithGlobalIds({ sdl, config, all, external }: Entities): Set<string> {
  const isGlobal = (type: string) => config.relay && hasIdField(sdl, type) && !resolverOf(config, type, 'id')
  return new Set([...all.flatMap(({ fields }) => fields.get('id')?.globalId ?? []), ...[...external].filter(isGlobal)])
}

/** Whether the SDL declares `node` or `nodes` as Relay has them, to describe it or to give it a directive. */
export function declaresNodeField({ sdl, config }: Pick<Entities, 'sdl' | 'config'>, name: string): boolean {
  const node = config.relay && ['node', 'nodes'].includes(name) ? sdlField(sdl, sdl.roots.query, name) : undefined
  return node !== undefined && typeNameOf(node.type) === 'Node' && !resolverOf(config, sdl.roots.query, name)
}
