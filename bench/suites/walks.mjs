import {
  breadthFirst,
  bushyTree,
  chain,
  cyclicGraph,
  layeredGraph,
  node,
  star,
  storedGraph,
  storedTree,
} from '../data/hierarchies.mjs'
import { assertSame, dataOf, respond } from '../lib/answers.mjs'
import { growth } from '../lib/measure.mjs'
import { factor, figure, verdict } from '../lib/report.mjs'

const MAX_GROWTH = 12
const MAX_GRAPH_MS = 1_000

function descendants(shape, storage, args = '') {
  return {
    ...storedTree(shape, storage),
    query: `{ item(id: 1) { descendants${args} { id name } } }`,
    expected: { item: { descendants: breadthFirst(shape).map((edge) => edge.node) } },
  }
}

/** The rows are the last of one tree at both sizes, so that each has five ancestors. */
function ancestorsOfEach(rows, storage) {
  const shape = bushyTree(100_000)
  const ids = Array.from({ length: rows }, (_, n) => shape.size - rows + 1 + n)
  return {
    ...storedTree(shape, storage),
    query: `{ items(where: { id: { gte: ${ids[0]} } }) { id ancestors { id name } } }`,
    expected: { items: ids.map((id) => ({ id, ancestors: shape.ancestorsOf(id).map(node) })) },
  }
}

function ancestorsOfLast(shape) {
  return {
    ...storedTree(shape),
    query: `{ item(id: ${shape.size}) { ancestors { id name } } }`,
    expected: { item: { ancestors: shape.ancestorsOf(shape.size).map(node) } },
  }
}

function withDepths(shape) {
  return {
    ...storedGraph(shape),
    query: '{ item(id: 1) { descendantsConnection { edges { depth node { id name } } } } }',
    expected: { item: { descendantsConnection: { edges: breadthFirst(shape) } } },
  }
}

const STORAGES = ['plain', 'path', 'closure']

const WALKS = [
  ...STORAGES.map((storage) => ({
    name: `100,000 descendants of one root, ${storage}`,
    sizes: [10_000, 100_000],
    at: (size) => descendants(bushyTree(size), storage),
  })),
  ...STORAGES.map((storage) => ({
    name: `Ancestors for each of 5,000 rows, ${storage}`,
    sizes: [500, 5_000],
    at: (rows) => ancestorsOfEach(rows, storage),
  })),
  { name: 'A chain 5,000 deep, downwards', sizes: [500, 5_000], at: (depth) => descendants(chain(depth)) },
  { name: 'A chain 5,000 deep, upwards', sizes: [500, 5_000], at: (depth) => ancestorsOfLast(chain(depth)) },
  {
    name: '20,000 children, depth first',
    sizes: [2_000, 20_000],
    // One level reads the same in either order.
    at: (children) => descendants(star(children), 'plain', '(order: DEPTH_FIRST)'),
  },
  {
    name: 'A DAG of 40 fully linked layers, 14,098 edges',
    sizes: [6, 19],
    at: (width) => withDepths(layeredGraph(width)),
    maxMs: MAX_GRAPH_MS,
  },
  {
    name: 'A cyclic graph of 10,000 nodes and 50,000 edges',
    sizes: [1_000, 10_000],
    at: (size) => withDepths(cyclicGraph(size)),
    maxMs: MAX_GRAPH_MS,
  },
]

async function checkedCell(bench, { tables, config, query, expected }) {
  const gateway = await bench.gateway((await bench.database(tables, 'walks')).url, config)
  assertSame(await dataOf(gateway, { query }), expected)
  return () => respond(gateway, { query })
}

async function run(bench) {
  for (const { name, sizes, at, maxMs } of WALKS) {
    await bench.case(name, async () => {
      const cells = []
      for (const size of sizes) cells.push(await checkedCell(bench, at(size)))
      const { tenth, full, growth: times } = await growth(cells, bench.options)
      const targets = [verdict(`≤ ${MAX_GROWTH}×`, times <= MAX_GROWTH)]
      if (maxMs) targets.push(verdict(`< ${maxMs / 1000} s`, full < maxMs))
      return {
        'A tenth, ms': figure(tenth),
        'Full size, ms': figure(full),
        Growth: factor(times),
        Target: targets.join('; '),
      }
    })
  }
}

export const sections = [
  {
    title: 'Walks',
    note:
      'The first six cases read one tree, with ten children a node, under each storage. The graphs are walked with ' +
      'depths; the DAG has 19 nodes a layer, and 6 for a tenth of the edges.',
    run,
  },
]
