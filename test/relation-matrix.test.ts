// Each relation of the oracle's world, put to each use, on each engine.
import { describe, expect, test } from 'vitest'
import { world } from './oracle/bench.js'
import { copyOfTypes } from './oracle/compose.js'
import { edgeRowsOf, relationsOf, rowTypes, scalarOf, snake } from './oracle/describe.js'
import { seeds } from './oracle/dice.js'
import { pagingFault } from './oracle/paging.js'
import { types } from './oracle/world.js'
import { engines } from './support/scratch.js'

/** For each type: a relation that leads to it, one that leads on, and a field with ties to filter and sort by. */
const AROUND = {
  Team: { into: ['User', 'teams'], onward: 'members', field: 'budget', middle: '"0.20"' },
  User: { into: ['Team', 'members'], onward: 'posts', field: 'age', middle: 30 },
  Post: { into: ['Tag', 'posts'], onward: 'comments', field: 'votes', middle: 1 },
  Video: { into: ['Tag', 'videos'], onward: 'comments', field: 'rating', middle: 0 },
  Comment: { into: ['User', 'comments'], onward: 'author', field: 'votes', middle: 1 },
  Tag: { into: ['Post', 'tags'], onward: 'videos', field: 'name', middle: '"ant"' },
  Shelf: { into: ['User', 'shelf'], onward: 'users', field: 'size', middle: 1 },
  Category: { into: ['Post', 'category'], onward: 'posts', field: 'weight', middle: 1 },
  Task: { into: ['Post', 'tasks'], onward: 'children', field: 'hours', middle: 1 },
}

const everyRelation = rowTypes(types).flatMap((owner) =>
  Object.entries(relationsOf(types, owner)).map(([name, relation]) => ({ owner, name, ...relation })),
)

/** What makes two relations the same kind of thing, whichever tables they join. */
function shapeOf({ owner, kind, subject, single, options }) {
  const parts = kind === 'hierarchy' ? [owner, subject] : kind === 'through' ? subject : []
  const keyShape = String(options.foreignKey ?? '').replace(/\w+/g, 'x')
  return JSON.stringify([kind, single, parts, keyShape, options.symmetric, options.wherePivot])
}

/** One round takes the first relation of each shape, and a longer run takes all. */
const relations = everyRelation.filter(
  (relation) => seeds.length > 1 || relation === everyRelation.find((other) => shapeOf(other) === shapeOf(relation)),
)

/** The world, with each relation also in the middle of a chain and walked backwards. */
const extended = copyOfTypes()
for (const { owner, name, targets } of relations) {
  const [start, into] = AROUND[owner].into
  const { onward } = AROUND[targets[0]]
  const end = relationsOf(types, targets[0])[onward].target
  extended[start].relations[`via${owner}_${name}`] = [`[${end}]`, 'through', [into, name, onward]]
  for (const target of targets)
    extended[target].relations[`back${owner}_${name}`] = [`[${owner}]`, 'reverse', `${owner}.${name}`]
}

const key = (type) => (types[type].key ?? ['id']).join(' ')
const each = (type, selection, args = '') => `${types[type].table}${args} { ${key(type)} ${selection} }`
const all = (parts) => `{ ${parts.map((part, i) => `a${i}: ${part}`).join(' ')} }`
const above = (type) => `{ ${AROUND[type].field}: { gt: ${AROUND[type].middle} } }`

/** A to-many relation as a list, as a count and in a filter. */
const briefly = (owner, name, target) =>
  all([
    each(owner, `${name} { ${key(target)} } ${name}Count`),
    each(owner, '', `(where: { ${name}: { some: ${above(target)} } })`),
  ])

/** The query of each use that the relation has. */
function usesOf({ owner, name, target, targets, single }) {
  const [first] = targets
  const { field } = AROUND[first]
  const member = (inner) => (targets.length > 1 ? `{ ${first}: ${inner} }` : inner)
  const filtered = (conditions) => all(conditions.map((one) => each(owner, '', `(where: ${one})`)))
  const sorted = (keys) => all(keys.map((one) => each(owner, '', `(orderBy: [{ ${name}: ${one} }])`)))
  const rows = `{ ${targets.map((type) => `... on ${type} { __typename ${key(type)} ${AROUND[type].field} }`).join(' ')} }`
  const trashed = types[first].softDelete ? `all: ${name}(trashed: WITH) ${rows}` : ''
  const [start] = AROUND[owner].into
  const via = `via${owner}_${name}`
  const common = {
    'as a hop': briefly(start, via, relationsOf(types, first)[AROUND[first].onward].target),
    reversed: briefly(targets.at(-1), `back${owner}_${name}`, owner),
  }
  if (single) {
    const has = (inner) => `{ ${name}: ${member(inner)} }`
    return {
      select: all([each(owner, `${name} ${rows} ${trashed}`)]),
      filter: filtered([has(above(first)), `{ not: ${has('{}')} }`]),
      sort: sorted([member(`{ ${field}: DESC }`)]),
      ...common,
    }
  }
  const matching = above(target)
  const page = `page: ${name}(where: ${matching}, orderBy: [{ ${field}: DESC }], limit: 2, offset: 1) ${rows}`
  const fns = scalarOf(types[target], field) === 'String' ? ['min', 'max'] : ['sum', 'avg', 'min', 'max']
  const figures = `count ${fns.map((fn) => `${fn} { ${field} }`).join(' ')}`
  const groups = `${name}Groups(by: [${snake(field).toUpperCase()}]) { key { ${field} } count }`
  const tests = [`some: ${matching}`, `none: ${matching}`, `every: ${matching}`, 'count: { gt: 1 }']
  return {
    select: all([each(owner, `${name} ${rows} ${page} ${trashed}`)]),
    filter: filtered(tests.map((one) => `{ ${name}: { ${one} } }`)),
    sort: sorted(['{ count: DESC }', `{ ${fns[0]}: { ${field}: ASC_NULLS_FIRST } }`]),
    count: all([each(owner, `${name}Count some: ${name}Count(where: ${matching})`)]),
    aggregate: all([each(owner, `${name}Aggregate { ${figures} } ${groups}`)]),
    ...common,
  }
}

describe.each(seeds.flatMap((seed) => engines.map((engine) => [engine, seed])))(
  'on %s with seed %i',
  (engine, seed) => {
    const app = world(engine, seed, extended)

    describe.each(relations)('$kind $owner . $name', (relation) => {
      const { owner, name, target, single } = relation
      const uses = usesOf(relation)

      test.each(Object.keys(uses))('%s', async (use) => {
        expect(await app.fault({ query: uses[use] }, ['fast']), uses[use]).toBeUndefined()
      })

      if (!single) {
        test('connection', async () => {
          const hasEdgeRows = Object.keys(edgeRowsOf(types, owner, relation)).length > 0
          const args = hasEdgeRows || relation.isWalk ? {} : { orderBy: [{ [AROUND[target].field]: 'DESC' }] }
          expect(await pagingFault(app, { owner, name: `${name}Connection`, args, size: 2 })).toBeUndefined()
        })
      }

      // The relations that a directive adds take no strategy.
      if (relation.kind !== 'hierarchy') {
        test('batched', async () => {
          const { statements } = await app.paths.batch({ query: uses.select })
          expect(statements.length).toBeGreaterThan(1)
          expect(statements.length).toBeLessThanOrEqual(1 + 3 * relation.targets.length)
          for (const query of [uses.select, uses.count ?? []].flat())
            expect(await app.fault({ query }, ['batch']), query).toBeUndefined()
        })
      }
    })
  },
)
