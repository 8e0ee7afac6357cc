import { closureOf, pathOf, storedTree, tree } from '../data/hierarchies.mjs'
import { assertSame, dataOf } from '../lib/answers.mjs'
import { count, factor, figure, verdict } from '../lib/report.mjs'

const TOP = 4
const MOVE = `mutation ($to: ID!) { updateItem(id: ${TOP}, input: { parent: { connect: $to } }) { parent { id } } }`

/** 1 > 2 > 3, and a subtree of `rows` rows from 4 down, which hangs under 2 or 3: a move changes every depth in it. */
function treeWith(storage, rows, parent) {
  const parentOf = (id) => (id > TOP ? TOP + Math.floor((id - TOP - 1) / 10) : id === TOP ? parent : id - 1)
  return tree(`moved_${storage}_${rows}`, TOP - 1 + rows, parentOf)
}

async function assertStored(database, storage, shape) {
  const stored = async (sql) => (await database.rows(sql)).map(Object.values)
  if (storage === 'path') {
    const paths = Array.from({ length: shape.size }, (_, n) => [pathOf(shape, n + 1)])
    assertSame(await stored(`select path from ${shape.name}_paths order by id`), paths, 'paths')
  } else {
    const pairs = await stored(`select ancestor_id, descendant_id, depth from ${shape.name}_closure order by 1, 2`)
    assertSame(pairs, closureOf(shape), 'closure')
  }
}

/** A call that moves the subtree to the other of its two parents, checked in both directions. */
async function mover(bench, storage, rows) {
  let parent = 2
  let statements = 0
  const { tables, config } = storedTree(treeWith(storage, rows, parent), storage)
  const database = await bench.database(tables, 'writes')
  const gateway = await bench.gateway(database.url, {
    ...config,
    types: { Item: { ...config.types.Item, mutations: true } },
    onStatement: () => statements++,
  })
  async function move() {
    parent = parent === 2 ? 3 : 2
    statements = 0
    const data = await dataOf(gateway, { query: MOVE, variables: { to: parent } })
    assertSame(data, { updateItem: { parent: { id: parent } } })
  }
  for (const to of [3, 2]) {
    await move()
    await assertStored(database, storage, treeWith(storage, rows, to))
  }
  return { move, statements }
}

async function run(bench) {
  for (const storage of ['path', 'closure']) {
    await bench.case(`Move a subtree of 10,000 rows, ${storage}`, async () => {
      const small = await mover(bench, storage, 1_000)
      const large = await mover(bench, storage, 10_000)
      const [tenth, full] = await bench.time([small.move, large.move])
      return {
        'A tenth, ms': figure(tenth),
        'Full size, ms': figure(full),
        Growth: factor(full / tenth),
        Statements: count(large.statements),
        Target: verdict('as many statements as for a tenth', large.statements === small.statements),
      }
    })
  }
}

export const sections = [
  {
    title: 'Writes',
    note: 'One mutation with its commit and its result. The statements are those that `onStatement` reports.',
    run,
  },
]
