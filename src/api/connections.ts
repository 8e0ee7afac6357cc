// The types of `xConnection`, `xTree` and `xSubgraph`.
import type { Entity, Relation } from '../model/model.js'
import { capitalize } from '../model/names.js'
import { namedStops, targetOf } from '../model/relations/routes.js'
import { fieldEnumType } from './aggregates.js'
import { type FieldNode, field, input } from './ast.js'
import type { Generated } from './generated.js'

export function plainConnectionType(g: Generated, entity: Entity): string {
  return connectionType(g, entity.name, entity, () => [])
}

/** A relation with a pivot or named hops has types of its own. */
export function relationConnectionType(g: Generated, owner: Entity, relation: Relation): string {
  const target = targetOf(relation)
  if (relation.walk) return walkConnectionType(g, target)
  const named = namedStops(relation.routes[0]!)
  if (named.size === 0) return plainConnectionType(g, target)
  // With includeSelf there is an edge without a pivot.
  const nonNull = relation.withSelf ? '' : '!'
  return connectionType(g, `${owner.name}${capitalize(relation.name)}`, target, () =>
    [...named].map(([name, entity]) =>
      field(name, `${entity.name}${nonNull}`, `The ${entity.name} by which the node is reached.`),
    ),
  )
}

export function walkConnectionType(g: Generated, entity: Entity): string {
  return connectionType(g, `${entity.name}Walk`, entity, () => {
    const { graph } = entity.hierarchy!
    const fields = fieldEnumType(g, entity)
    const pathOf = (type: string) =>
      field('pathOf', 'String!', 'A field of each row on the path, joined. A null is an empty text.', [
        input('field', `${type}!`, 'The field to take from each row.'),
        input('separator', 'String', 'What stands between two rows.', '"/"'),
        input('reverse', 'Boolean', 'Start at this row instead of ending at it.'),
      ])
    return [
      field('depth', 'Int!', 'The distance from the origin, negative upwards.'),
      field(
        'path',
        '[ID!]!',
        'The keys in walking order, ending at this row. The origin is on it only when it is included.',
      ),
      ...(fields ? [pathOf(fields)] : []),
      field('isCycle', 'Boolean!', 'Whether this row is already on its path. See `includeCycleStart`.'),
      ...(graph?.pivot ? [field('pivot', graph.edges.name, 'The last edge walked; null for the origin.')] : []),
    ]
  })
}

function connectionType(g: Generated, subject: string, entity: Entity, more: () => FieldNode[]): string {
  return g.type(subject, 'Connection', () => {
    const edge = g.type(subject, 'Edge', () => ({
      description: `A ${entity.name}, and its place in a connection.`,
      fields: [
        field('cursor', 'String!', 'Its place, for `after` and `before`.'),
        field('node', `${entity.name}!`, 'The row.'),
        ...more(),
      ],
    }))
    return {
      description: `A page of ${entity.name}.`,
      fields: [
        field('nodes', `[${entity.name}!]!`, 'The rows of the page.'),
        field('edges', `[${edge}!]!`, 'The rows of the page, with their cursors.'),
        field('pageInfo', `${pageInfoType(g)}!`, 'Where the page starts and ends.'),
        field('totalCount', 'Int!', 'The number of edges on all pages.'),
      ],
    }
  })
}

function pageInfoType(g: Generated): string {
  return g.type('Page', 'Info', () => ({
    description: 'Where a page starts and ends.',
    fields: [
      field('hasNextPage', 'Boolean!', 'Whether `first` left rows out.'),
      field('hasPreviousPage', 'Boolean!', 'Whether `last` left rows out.'),
      field('startCursor', 'String', 'The cursor of the first edge; null on an empty page.'),
      field('endCursor', 'String', 'The cursor of the last edge; null on an empty page.'),
    ],
  }))
}
