// Random relations made of other relations, to reach combinations that nobody would think of declaring.
import { Arguments } from './arguments.js'
import { relationsOf, rowTypes } from './describe.js'
import { seededDice } from './dice.js'
import { tablesFor } from './rows.js'
import { Store } from './store.js'
import { types as worldTypes } from './world.js'

/** A copy of the world's types that relations can be added to. */
export function copyOfTypes() {
  const copy = ([name, type]) => [name, { ...type, relations: { ...type.relations } }]
  return Object.fromEntries(Object.entries(worldTypes).map(copy))
}

/** The world, with `count` more relations. Each is made of the world's own and of at most one that was added before. */
export function composedTypes(seed, count) {
  const dice = seededDice(seed + 1_000_000)
  const types = copyOfTypes()
  const store = new Store(worldTypes, tablesFor(seed))
  const nested = new Set()
  const maybe = (odds, name, make) => (dice.chance(odds) ? { [name]: make() } : {})
  const constraints = (type) => ({
    ...maybe(0.25, 'where', () => new Arguments(store, dice, dice.int(0, 1)).where(type, 1)),
    ...maybe(types[type].softDelete ? 0.2 : 0, 'trashed', () => dice.pick(['WITH', 'WITH', 'ONLY'])),
  })

  for (let i = 0; i < count; i++) {
    const name = `composed${i}`
    const part = (type, test = () => true, otherwise = undefined) => {
      const isAllowed = ([field]) => !field.startsWith('composed') || !(nested.has(field) || nested.has(name))
      const parts = Object.entries(relationsOf(types, type)).filter(([, { targets }]) => targets.length === 1)
      const found = dice.pick(parts.filter(isAllowed).filter(([, relation]) => test(relation))) ?? otherwise
      if (found[0].startsWith('composed')) nested.add(name)
      return found
    }
    const start = dice.pick(rowTypes(types))
    const makers = {
      through() {
        let end = start
        const hops = dice.times(1, 3, () => {
          const [field, { target, isWalk }] = part(end)
          const suffix = ['ancestors', 'descendants'].includes(field) && dice.chance(0.4) ? 'AndSelf' : ''
          const depth = maybe(isWalk ? 0.3 : 0, 'maxDepth', () => dice.int(1, 2))
          end = target
          return { relation: field + suffix, ...constraints(target), ...depth }
        })
        return [start, end, hops]
      },
      reverse() {
        const [field, { target }] = part(start)
        return [target, start, `${start}.${field}`]
      },
      merged() {
        const [first, { target }] = part(start)
        return [start, target, [first, part(start, (other) => other.target === target, [first])[0]]]
      },
    }
    const kind = dice.pick(['through', 'through', 'reverse', 'merged'])
    const [owner, target, subject] = makers[kind]()
    const orderBy = maybe(0.4, 'orderBy', () => [new Arguments(store, dice, dice.int(0, 1)).sortKey(target)])
    const type = dice.chance(0.25) ? target : `[${target}]`
    types[owner].relations[name] = [type, kind, subject, { ...constraints(target), ...orderBy }]
  }
  return types
}
