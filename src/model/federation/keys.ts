// Binds each `@key` to the columns that `_entities` finds its rows by.
import { Kind, type OperationDefinitionNode, parse, type SelectionSetNode } from 'graphql'
import { attempt } from '../../util/attempt.js'
import { didYouMean } from '../../util/suggest.js'
import type { Entities } from '../entities.js'
import type { Entity, Field, LookupKey } from '../model.js'
import { Consequence, Mistake } from '../problems.js'
import { targetOf } from '../relations/routes.js'
import { columnOf } from '../values.js'
import { pairsOf } from '../writable.js'
import { keyDirectives } from './directives.js'

export function bindEntityKeys({ sdl, config, problems, byName, broken }: Entities): Map<string, LookupKey[]> {
  const bound = new Map<string, LookupKey[]>()
  if (!config.federation) return bound
  for (const node of sdl.others) {
    const [key] = 'directives' in node && 'fields' in node ? keyDirectives(sdl, node) : []
    if (key?.resolvable) problems.add(key.node, 'An interface cannot have a @key here. Give it to each of its types.')
  }
  for (const [name, object] of sdl.objects) {
    for (const { node, fields } of keyDirectives(sdl, object).filter(({ resolvable }) => resolvable)) {
      problems.attempt(node, `${name} @key: `, () => {
        const entity = byName.get(name)
        if (broken.has(name)) throw new Consequence()
        if (!entity)
          throw new Mistake(
            `The type has no table. Give types.${name}.table, or \`resolvable: false\` if it is another subgraph's.`,
          )
        const parts = pathsOf(fields).map((path) => ({ path, field: fieldAt(entity, path) }))
        bound.set(name, [...(bound.get(name) ?? []), { entity, parts }])
      })
    }
  }
  return bound
}

/** `"sku shop { id }"` is `[['sku'], ['shop', 'id']]`. */
export function pathsOf(fields: string): string[][] {
  const operation = attempt(() => parse(`{${fields}}`).definitions[0] as OperationDefinitionNode)
  if (!operation) throw new Mistake(`"${fields}" is no selection of fields.`)
  const below = ({ selections }: SelectionSetNode): string[][] =>
    selections.flatMap((node) => {
      if (node.kind !== Kind.FIELD) throw new Mistake('A key takes no fragment.')
      return (node.selectionSet ? below(node.selectionSet) : [[]]).map((path) => [node.name.value, ...path])
    })
  return below(operation.selectionSet)
}

function fieldAt(entity: Entity, path: readonly string[]): Field {
  const [name, inner, deeper] = path as [string, string?, string?]
  const field =
    inner === undefined ? columnField(entity, name) : deeper ? undefined : foreignKeyField(entity, name, inner)
  if (field && !field.perRequest && field.value.type.kind !== 'json') return field
  const hint = inner || entity.fields.has(name) ? '' : didYouMean(name, entity.fields.keys())
  throw new Mistake(
    `${path.join('.')} is neither a scalar column of the row nor a key that a belongsTo of it holds.${hint}`,
  )
}

/** Undefined where a resolver serves the field: a representation would then hold another value than the column. */
function columnField({ fields, needs }: Entity, name: string): Field | undefined {
  return needs.has(name) ? undefined : fields.get(name)
}

/** A field of a related row, as this row's foreign key has it. */
function foreignKeyField(entity: Entity, name: string, inner: string): Field | undefined {
  const relation = entity.relations.get(name)
  if (relation?.writable !== 'owner' || relation.polymorphic)
    return entity.references.get(name)?.find((field) => field.name === inner)
  const target = columnField(targetOf(relation), inner)
  const column = columnOf(target?.read)
  const [value] = pairsOf(relation.routes[0]!).find(([, to]) => column && columnOf(to) === column) ?? []
  return value && { ...target!, read: value, value, showWhen: undefined }
}
