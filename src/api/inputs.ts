// The input types of writes.

import { Kind } from 'graphql'
import type { Column } from '../catalog.js'
import type { Entity, Field, Relation } from '../model/model.js'
import { capitalize } from '../model/names.js'
import { lastStop, pivotOf, targetOf } from '../model/relations/routes.js'
import { sdlField } from '../model/sdl.js'
import { columnOf } from '../model/values.js'
import { inputsOf, isRequired, nestedWriteOf, pairsOf, pivotFields } from '../model/writable.js'
import { fillableKeys, incrementableFields } from '../model/write-rules.js'
import { type InputNode, input, nullable } from './ast.js'
import type { Generated } from './generated.js'

const when = (condition: unknown, make: () => InputNode): InputNode[] => (condition ? [make()] : [])

/** Undefined when the type has no such mutation, or nothing that it could be given. */
export function inputType(g: Generated, entity: Entity, action: 'create' | 'update'): string | undefined {
  if (!entity.mutations.has(action)) return undefined
  const { fields, relations } = inputsOf(entity, action)
  if (fields.length + relations.length === 0) return undefined
  const isNeeded = (column?: Column) =>
    action === 'create' && !!column && isRequired(entity.table, column) && !suppliedColumns(g).has(column)
  return g.type(entity.name, capitalize(action), () => ({
    description:
      action === 'create'
        ? `A new ${entity.name}.`
        : `Changes to a ${entity.name}. A field that is left out stays as it is.`,
    inputs: [
      ...fields.map((field) => fieldInput(g, entity, field, isNeeded(columnOf(field.stored)))),
      ...relations.map((relation) =>
        input(
          relation.name,
          nestedType(g, entity, relation),
          g.describe(entity, relation.name) ?? `Changes to its \`${relation.name}\`.`,
        ),
      ),
    ],
  }))
}

function fieldInput(g: Generated, entity: Entity, { name }: Field, required: boolean): InputNode {
  const node = sdlField(g.model.sdl, entity.name, name)!
  const type = nullable(node.type) as Exclude<typeof node.type, { kind: Kind.NON_NULL_TYPE }>
  return input(
    name,
    required ? { kind: Kind.NON_NULL_TYPE, type } : type,
    node.description?.value ?? `Its \`${name}\`.`,
  )
}

/** The columns that a relation can fill, from either side. */
function suppliedColumns(g: Generated): Set<Column | undefined> {
  return g.memo('supplied columns', () => {
    const values = g.model.allEntities.flatMap((entity) =>
      [...entity.relations.values()].flatMap(({ writable, routes }) =>
        routes.flatMap((route) => {
          if (writable !== 'owner' && writable !== 'owned') return []
          const { constants } = writable === 'owner' ? route.from : lastStop(route)
          return [
            ...pairsOf(route).map((pair) => pair[writable === 'owner' ? 0 : 1]),
            ...constants.map(([value]) => value),
          ]
        }),
      ),
    )
    return new Set(values.map(columnOf))
  })
}

function nestedType(g: Generated, owner: Entity, relation: Relation): string {
  const target = targetOf(relation)
  const subject = `${owner.name}${capitalize(relation.name)}`
  const kind = nestedWriteOf(relation)
  if (kind === 'hasMany') return hasManyType(g, target)
  if (kind === 'junction' || kind === 'array') return linksType(g, subject, relation)
  if (!relation.polymorphic) return toOneType(g, target, kind === 'toOne' || target.mutations.has('update'))
  return g.type(subject, 'Input', () => ({
    description: `One change to ${owner.name}.${relation.name}.`,
    inputs: [
      ...relation.routes.map((route) => {
        const { entity } = lastStop(route)
        return input(entity.name, toOneType(g, entity, true), `Point it to a ${entity.name}.`)
      }),
      input('disconnect', 'Boolean', 'Point it to nothing.'),
    ],
  }))
}

function toOneType(g: Generated, target: Entity, connects: boolean): string {
  return g.type(target.name, connects ? 'OneInput' : 'NewInput', () => {
    const create = inputType(g, target, 'create')
    return {
      description: `One change to a relation to one ${target.name}.`,
      inputs: [
        ...when(connects, () => input('connect', 'ID', 'Link the row with this key.')),
        ...when(connects, () => input('disconnect', 'Boolean', 'Link no row.')),
        ...when(create, () => input('create', create!, 'Link a new row.')),
        ...when(connects && create && target.rules, () => firstOrCreate(create!)),
      ],
    }
  })
}

function firstOrCreate(type: string): InputNode {
  return input('firstOrCreate', type, 'Link the row that has one of these unique values, or else a new row.')
}

function hasManyType(g: Generated, target: Entity): string {
  return g.type(target.name, 'ManyInput', () => {
    const [create, update] = [inputType(g, target, 'create'), inputType(g, target, 'update')]
    const change = () =>
      g.type(target.name, 'Change', () => ({
        description: `Changes to one ${target.name}.`,
        inputs: [input('id', 'ID!', 'Its key.'), input('input', `${update}!`, 'What changes.')],
      }))
    return {
      description: `Changes to a list of ${target.name}, made in this order: delete, update, connect, create.`,
      inputs: [
        ...when(create, () => input('create', `[${create}!]`, 'New rows.')),
        ...when(update, () => input('update', `[${change()}!]`, 'Changes to rows of the list.')),
        ...when(target.mutations.has('update'), () =>
          input('connect', '[ID!]', 'Move the rows with these keys into the list.'),
        ),
        ...when(target.mutations.has('delete'), () => input('delete', '[ID!]', 'Delete these rows of the list.')),
      ],
    }
  })
}

function linksType(g: Generated, own: string, relation: Relation): string {
  const [route] = relation.routes
  const pivot = pivotOf(route!)
  const fields = pivotFields(route!)
  const subject = fields.length > 0 ? own : targetOf(relation).name
  const pivotType = () =>
    g.type(subject, 'PivotInput', () => ({
      description: `The ${pivot!.name} of a link. A field that is left out stays as it is.`,
      inputs: fields.map((field) => fieldInput(g, pivot!, field, false)),
    }))
  return g.type(subject, 'LinksInput', () => {
    const target = targetOf(relation)
    const create = target.rules && inputType(g, target, 'create')
    const link = g.type(subject, 'Link', () => ({
      description: `A link to a ${target.name}.`,
      inputs: [
        input('id', create ? 'ID' : 'ID!', 'The key of the row.'),
        ...when(create, () => firstOrCreate(create!)),
        ...when(fields.length, () => input('pivot', pivotType(), 'What the link holds.')),
      ],
    }))
    return {
      description: 'Changes to links, made in this order: sync, detach, attach, toggle.',
      inputs: [
        input('attach', `[${link}!]`, 'Link these. One that is linked already only has its pivot changed.'),
        input('detach', `[${link}!]`, 'Unlink these.'),
        input('sync', `[${link}!]`, 'Link these, and unlink all other visible rows.'),
        input('toggle', `[${link}!]`, 'Unlink those that are linked, and link the others.'),
      ],
    }
  })
}

/** Undefined for a type that has no number to add to. */
export function incrementType(g: Generated, entity: Entity): string | undefined {
  const fields = incrementableFields(g.model, entity)
  if (fields.length === 0) return undefined
  return g.type(entity.name, 'Increment', () => ({
    description: `Amounts to add to a ${entity.name}. Null counts as 0.`,
    inputs: fields.map((field) => fieldInput(g, entity, field, false)),
  }))
}

/** Undefined for a type that has no unique key to upsert by. */
export function uniqueKeyType(g: Generated, entity: Entity): string | undefined {
  const keys = [...fillableKeys(entity)]
  if (keys.length === 0) return undefined
  return g.type(entity.name, 'UniqueKey', () => ({
    description: `The unique keys of ${entity.name}.`,
    values: keys.map(([name, columns]) => [name, `By ${columns.map((column) => column.name).join(' and ')}.`]),
  }))
}
