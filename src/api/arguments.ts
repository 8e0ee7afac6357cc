// The arguments that planned fields gain.
import type { Entity, Relation } from '../model/model.js'
import { lastStop, pivotOf } from '../model/relations/routes.js'
import { fieldEnumType, havingType } from './aggregates.js'
import { type InputNode, input } from './ast.js'
import type { Use } from './bindings.js'
import { whereType } from './filters.js'
import type { Generated } from './generated.js'
import { groupOrderType, orderByType } from './orders.js'

function when(condition: unknown, make: () => InputNode | InputNode[]): InputNode[] {
  const made = condition ? make() : []
  return Array.isArray(made) ? made : [made]
}

export function argumentsFor(g: Generated, use: Use, entity: Entity, relation?: Relation): InputNode[] {
  const isWalk = use === 'walk' || relation?.walk === true
  const isOrdered = use === 'list' || use === 'connection' || use === 'walk'
  const pivot = relation && use !== 'one' && !isWalk ? pivotOf(relation.routes[0]!) : undefined
  const targets = relation?.routes.map((route) => lastStop(route).entity) ?? [entity]
  return [
    ...g.memo(`arguments ${entity.name} ${use}`, () => ownArguments(g, use, entity, isOrdered)),
    ...when(
      targets.some((target) => target.softDelete),
      () => input('trashed', trashedType(g), 'Which soft-deleted rows to give.'),
    ),
    ...when(pivot, () =>
      input('wherePivot', whereType(g, pivot!), 'Only rows that are linked by a pivot that matches.'),
    ),
    ...when(relation?.withSelf, () => input('includeSelf', 'Boolean', 'Also give the row itself.')),
    ...when(isWalk, () => g.memo(`walk ${entity.name} ${isOrdered}`, () => walkArguments(g, entity, isOrdered))),
  ]
}

function ownArguments(g: Generated, use: Use, entity: Entity, isOrdered: boolean): InputNode[] {
  if (use === 'one') return []
  return [
    ...when(use === 'groups', () => input('by', `[${fieldEnumType(g, entity)}!]!`, 'The fields to group by.')),
    ...when(use === 'walk', () =>
      input('from', whereType(g, entity), 'The rows to start from, at depth 0. By default the roots.'),
    ),
    input('where', whereType(g, entity), 'Only rows that match.'),
    ...when(isOrdered, () => orderBy(g, entity)),
    ...when(use === 'groups', () => [
      input('having', havingType(g, entity), 'Only groups that match.'),
      input(
        'orderBy',
        `[${groupOrderType(g, entity)}!]`,
        'Sort keys, one in each element. The fields in `by` break ties.',
      ),
    ]),
    ...when(use === 'list' || use === 'groups', () => input('limit', 'Int', 'At most this many.')),
    ...when(use === 'list', () => input('offset', 'Int', 'Skip this many.')),
    ...when(use === 'connection' || use === 'walk', () => [
      input('first', 'Int', 'At most this many, from the start.'),
      input('after', 'String', 'Only rows after this cursor.'),
      input('last', 'Int', 'At most this many, from the end.'),
      input('before', 'String', 'Only rows before this cursor.'),
    ]),
  ]
}

function orderBy(g: Generated, entity: Entity): InputNode[] {
  const type = orderByType(g, entity)
  return when(type, () =>
    input('orderBy', `[${type}!]`, 'Sort keys, one in each element. The key of the row breaks ties.'),
  )
}

const maxDepth = () => input('maxDepth', 'Int', 'Go no further than this from the origin.')
const follow = (g: Generated, entity: Entity) =>
  input('follow', whereType(g, entity), 'Step only onto rows that match.')

export function subtreeArguments(g: Generated, entity: Entity, fields: string): InputNode[] {
  return [
    input('fields', `[${fields}!]!`, 'The fields that each row has.'),
    maxDepth(),
    follow(g, entity),
    ...orderBy(g, entity),
  ]
}

function walkArguments(g: Generated, entity: Entity, isOrdered: boolean): InputNode[] {
  const { graph } = entity.hierarchy!
  const choice = (subject: string, suffix: string, description: string, values: [string, string][]) =>
    g.type(subject, suffix, () => ({ description, values }))
  const steps = choice('Follow', 'At', 'The steps that `follow` and `followEdge` apply to.', [
    ['FIRST_STEP', 'Only the step away from the origin.'],
    ['LATER_STEPS', 'All but the step away from the origin.'],
  ])
  const order = () =>
    choice('Walk', 'Order', 'The order of a walk.', [
      ['BREADTH_FIRST', 'Nearest first, then by `orderBy`. A bloodline goes from the top down.'],
      ['DEPTH_FIRST', 'Each row before the rows that are reached through it, siblings by `orderBy`.'],
    ])
  const paths = () =>
    choice('Walk', 'Paths', 'Which paths through a graph give a row.', [
      ['SHORTEST', 'Each node once, by its shortest path.'],
      ['ALL', 'One row for each path that repeats no node.'],
    ])
  return [
    maxDepth(),
    input('minDepth', 'Int', 'Leave out rows that are nearer than this.'),
    follow(g, entity),
    ...when(graph?.pivot, () => input('followEdge', whereType(g, graph!.edges), 'Step only along edges that match.')),
    input('followAt', steps, 'Confine `follow` and `followEdge` to some steps.'),
    ...when(isOrdered, () =>
      input('order', order(), 'Without it, `orderBy` sorts the whole result; without both, it is breadth-first.'),
    ),
    ...when(graph, () => input('paths', paths(), 'By default each node is given once.')),
    input(
      'includeCycleStart',
      'Boolean',
      'Also give the first repeated row of a cycle. On a graph it needs `paths: ALL`.',
    ),
  ]
}

function trashedType(g: Generated): string {
  return g.type('Trashed', '', () => ({
    description: 'Which soft-deleted rows to give.',
    values: [
      ['WITHOUT', 'None.'],
      ['WITH', 'These and the others.'],
      ['ONLY', 'Only these.'],
    ],
  }))
}
