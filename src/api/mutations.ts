import { tableLabel } from '../catalog.js'
import type { Entity } from '../model/model.js'
import { pluralName } from '../model/names.js'
import type { Problems } from '../model/problems.js'
import { sdlField } from '../model/sdl.js'
import { keyFields } from '../model/writable.js'
import { type FieldNode, field, type InputNode, input } from './ast.js'
import type { WriteAction } from './bindings.js'
import { whereType } from './filters.js'
import type { Generated } from './generated.js'
import { incrementType, inputType, uniqueKeyType } from './inputs.js'

/** The fields that the types with `mutations` add to the mutation type. A field that the user declared wins. */
export function mutationFields(g: Generated, problems: Problems): FieldNode[] {
  const { sdl, entities } = g.model
  const fields = new Map<string, FieldNode>()
  for (const entity of entities.values()) {
    if (entity.mutations.size === 0 || !entity.exposed) continue
    const obstacle = obstacleOf(entity)
    if (obstacle) problems.add(['types', entity.name, 'mutations'], obstacle)
    for (const [action, node] of obstacle ? [] : fieldsOf(g, entity)) {
      const name = node.name.value
      if (sdlField(sdl, sdl.roots.mutation, name)) continue
      if (fields.has(name)) {
        problems.add(
          ['types', entity.name, 'mutations'],
          `would add ${name}, which another type adds too. Rename one of them.`,
        )
        continue
      }
      fields.set(name, node)
      g.bindings.add(sdl.roots.mutation, name, { kind: 'write', entity, action })
    }
  }
  return [...fields.values()]
}

function obstacleOf(entity: Entity): string | undefined {
  if (entity.key.length === 0)
    return `needs a key, and ${tableLabel(entity.table)} has none. Give types.${entity.name}.key.`
  const missing = entity.key.length > 1 ? entity.key[keyFields(entity).indexOf(undefined)] : undefined
  return missing && `needs a field for each column of the key, and "${missing.name}" has none.`
}

function fieldsOf(g: Generated, entity: Entity): [WriteAction, FieldNode][] {
  const { name, softDelete } = entity
  const many = pluralName(name)
  const key: InputNode[] =
    entity.key.length === 1
      ? [input('id', 'ID!', 'The key of the row.')]
      : keyFields(entity).map((part) => input(part!.name, `${part!.typeName}!`, 'A part of the key of the row.'))
  const where = () => input('where', `${whereType(g, entity)}!`, 'Which rows. No part of it may be empty.')
  const atMost = input('atMost', 'Int!', 'If more rows match, nothing is changed.')
  const [create, update] = [inputType(g, entity, 'create'), inputType(g, entity, 'update')]
  const fields: [WriteAction, FieldNode][] = []

  if (entity.mutations.has('create')) {
    const args = create ? [input('input', `${create}!`, 'The new row.')] : []
    fields.push(['create', field(`create${name}`, `${name}!`, `Creates a ${name}.`, args)])
  }
  if (create && entity.rules) fields.push(...bulkCreates(g, entity, create))
  // Under the object form, `set` and the hooks give an update something to do even without an input.
  if (update || entity.rules?.update) {
    const increment = incrementType(g, entity)
    const changes = [
      ...(update ? [input('input', increment ? update : `${update}!`, 'What changes.')] : []),
      ...(increment ? [input('increment', increment, 'What is added to numbers.')] : []),
    ]
    fields.push(
      ['update', field(`update${name}`, `${name}!`, `Changes a ${name}.`, [...key, ...changes])],
      [
        'updateMany',
        field(`update${many}`, 'Int!', `Changes each ${name} that matches, and gives their number.`, [
          where(),
          ...changes,
          atMost,
        ]),
      ],
    )
  }
  if (entity.mutations.has('delete')) {
    const verb = softDelete ? 'Trashes' : 'Deletes'
    const force = input('force', 'Boolean', 'Remove the row for good, even where the type has soft deletion.')
    fields.push(
      ['delete', field(`delete${name}`, 'ID!', `${verb} a ${name}, and gives its key.`, [...key, force])],
      [
        'deleteMany',
        field(`delete${many}`, 'Int!', `${verb} each ${name} that matches, and gives their number.`, [where(), atMost]),
      ],
    )
    if (softDelete) fields.push(['restore', field(`restore${name}`, `${name}!`, `Brings a trashed ${name} back.`, key)])
  }
  return fields
}

function bulkCreates(g: Generated, entity: Entity, create: string): [WriteAction, FieldNode][] {
  const { name } = entity
  const many = pluralName(name)
  const inputs = input('inputs', `[${create}!]!`, 'The rows. The answer has them in this order.')
  const fields: [WriteAction, FieldNode][] = [
    ['createMany', field(`create${many}`, `[${name}!]!`, `Creates several ${many}, or none.`, [inputs])],
  ]
  const keys = entity.mutations.has('update') && uniqueKeyType(g, entity)
  if (!keys) return fields
  const by = input('by', `${keys}!`, 'The unique key by which an existing row is found.')
  const one = input('input', `${create}!`, 'The row. An existing one gets the fields that an update has.')
  return [
    ...fields,
    ['upsert', field(`upsert${name}`, `${name}!`, `Changes a ${name}, or creates it.`, [by, one])],
    ['upsertMany', field(`upsert${many}`, `[${name}!]!`, `Changes or creates each ${name}, in turn.`, [by, inputs])],
  ]
}
