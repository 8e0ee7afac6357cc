// The input types of `where`.
import { usableFields, usableRelations } from '../model/fields.js'
import type { Entity, Field, Relation } from '../model/model.js'
import { capitalize } from '../model/names.js'
import { lastStop, targetOf } from '../model/relations/routes.js'
import { distinct, type InputNode, input } from './ast.js'
import type { Generated } from './generated.js'

export function whereType(g: Generated, entity: Entity): string {
  const { name } = entity
  const self: string = g.type(name, 'Where', () => ({
    description: `A condition on ${name}. All of its parts must hold.`,
    inputs: distinct([
      ...usableFields(entity).map((field) =>
        input(
          field.name,
          operatorsType(g, field),
          g.describe(entity, field.name) ?? `A condition on \`${field.name}\`.`,
        ),
      ),
      ...usableRelations(entity).map((relation) => relationInput(g, entity, relation)),
      ...(entity.hierarchy
        ? [
            input('isRoot', 'Boolean', 'Whether it has no parent.'),
            input('isLeaf', 'Boolean', 'Whether it has no visible child.'),
          ]
        : []),
      ...(Object.keys(entity.scopes).length > 0
        ? [input('scopes', `[${scopeType(g, entity)}!]`, 'Named conditions, all of which must hold.')]
        : []),
      input('and', `[${self}!]`, 'All of these hold.'),
      input('or', `[${self}!]`, 'At least one of these holds. An empty list matches nothing.'),
      input('not', self, 'Exactly the rows that this leaves out.'),
    ]),
  }))
  return self
}

function relationInput(g: Generated, owner: Entity, relation: Relation): InputNode {
  const { name } = relation
  const about = g.describe(owner, name)
  if (relation.polymorphic) {
    const type = g.type(`${owner.name}${capitalize(name)}`, 'Where', () => ({
      description: `Holds when the condition for the type of ${owner.name}.${name} does.`,
      inputs: relation.routes.map((route) => {
        const { entity } = lastStop(route)
        return input(entity.name, whereType(g, entity), `It is a ${entity.name} that matches.`)
      }),
    }))
    return input(name, type, about ?? `A condition on \`${name}\`, for each type that it can have.`)
  }
  const target = targetOf(relation)
  if (relation.single)
    return input(
      name,
      whereType(g, target),
      about ?? `It has a visible \`${name}\` that matches. \`{}\` means that it has one.`,
    )
  return input(name, listWhereType(g, target), about ?? `A condition on its \`${name}\`.`)
}

function listWhereType(g: Generated, entity: Entity): string {
  return g.type(entity.name, 'ListWhere', () => {
    const where = whereType(g, entity)
    return {
      description: `A condition on a list of ${entity.name}.`,
      inputs: [
        input('some', where, 'At least one matches. Beside `count`, it only selects what is counted.'),
        input('none', where, 'None matches.'),
        input('every', where, 'All match, which holds for an empty list.'),
        input('count', comparisonsType(g, 'Int', false), 'A condition on their number.'),
      ],
    }
  })
}

function scopeType(g: Generated, entity: Entity): string {
  return g.type(entity.name, 'Scope', () => ({
    description: `The named conditions of ${entity.name}.`,
    values: Object.keys(entity.scopes).map((scope) => [scope, `The scope \`${scope}\`.`]),
  }))
}

const IS_NULL = () => input('isNull', 'Boolean', 'Whether it has no value.')

/** The input type of a field's operators. JSON and lists have their own. */
function operatorsType(g: Generated, field: Field): string {
  if (field.value.type.kind !== 'json') return comparisonsType(g, field.typeName, field.scalar === 'String')
  return g.type('JSON', 'Filter', () => ({
    description: 'Conditions on a JSON value or a list.',
    inputs: [
      input(
        'contains',
        g.scalar('JSON'),
        'It has all the members of this object, or all the items of this array, at any depth.',
      ),
      input('overlaps', `[${g.scalar('JSON')}!]`, 'It is a list that has at least one of these items.'),
      input('hasKey', 'String', 'It is an object with this key.'),
      IS_NULL(),
    ],
  }))
}

/** The operators of a scalar or an enum, such as `IntFilter`. Counts and `having` use the same types as fields. */
export function comparisonsType(g: Generated, type: string, isText: boolean): string {
  return g.type(type, 'Filter', () => ({
    description: `Conditions on a value of the type ${type}. An operand may not be null.`,
    inputs: [
      input('eq', g.scalar(type), 'Equal, by the collation of the column.'),
      input('neq', type, 'Not equal, or null.'),
      input('gt', type, 'Greater.'),
      input('gte', type, 'Greater or equal.'),
      input('lt', type, 'Less.'),
      input('lte', type, 'Less or equal.'),
      input('in', `[${type}!]`, 'One of these. An empty list matches nothing.'),
      input('notIn', `[${type}!]`, 'None of these, or null.'),
      IS_NULL(),
      ...(isText
        ? [
            input(
              'like',
              type,
              'Matches this pattern, in which `%` is any text, `_` any character and `\\` an escape. Case-sensitive.',
            ),
            input('ilike', type, 'Like `like`, ignoring case.'),
            input('contains', type, 'Holds this text. Case-sensitive.'),
            input('startsWith', type, 'Starts with this text. Case-sensitive.'),
            input('endsWith', type, 'Ends with this text. Case-sensitive.'),
          ]
        : []),
    ],
  }))
}
