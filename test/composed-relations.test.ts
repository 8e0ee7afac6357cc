// Random chains, reversals and unions of the world's relations.
import { describe, expect, test } from 'vitest'
import { world } from './oracle/bench.js'
import { composedTypes } from './oracle/compose.js'
import { keyOf, relationsOf, rowTypes } from './oracle/describe.js'
import { seeds } from './oracle/dice.js'
import { engines } from './support/scratch.js'

const rounds = seeds.flatMap((seed) => engines.map((engine) => [engine, seed]))

describe.each(rounds)('on %s with seed %i', (engine, seed) => {
  const types = composedTypes(seed, 12)
  const app = world(engine, seed, types)
  const composed = rowTypes(types).flatMap((owner) =>
    Object.entries(relationsOf(types, owner))
      .filter(([name]) => name.startsWith('composed'))
      .map(([name, relation]) => [name, owner, relation]),
  )
  const declaration = (name) => {
    const [, owner] = composed.find(([other]) => other === name)
    const text = JSON.stringify(types[owner].relations[name])
    return [`${owner}.${name} = ${text}`, ...(text.match(/composed\d+/g) ?? []).map(declaration)].join('\n')
  }

  test.each(composed)('%s of %s is selected and filtered on as the oracle does', async (name, owner, relation) => {
    const { table, softDelete } = types[owner]
    const [own, other] = [owner, relation.target].map((type) => keyOf(types[type]).join(' '))
    const queries = [
      `{ ${table} { ${own} ${name} { ${other} } } }`,
      `{ ${table}(where: { ${name}: ${relation.single ? '{}' : '{ some: {} }'} }) { ${own} } }`,
      ...(types[relation.target].softDelete ? [`{ ${table} { ${own} ${name}(trashed: WITH) { ${other} } } }`] : []),
      ...(softDelete ? [`{ ${table}(trashed: ONLY) { ${own} ${name} { ${other} } } }`] : []),
    ]
    for (const [i, query] of queries.entries()) {
      const fault = await app.fault({ query }, i === 0 ? ['fast', 'batch'] : ['fast'])
      expect(fault && `${declaration(name)}\n${query}\n${fault}`).toBeUndefined()
    }
  })
})
