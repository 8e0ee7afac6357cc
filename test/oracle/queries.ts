// Random operations.
import { getNamedType, Kind, parse, print, TypeInfo, valueFromASTUntyped, visit, visitWithTypeInfo } from 'graphql'
import { Arguments, printArguments } from './arguments.js'
import { rowTypes } from './describe.js'

const USES = ['', '', '', '', 'Count', 'Aggregate', 'Groups', 'Connection', 'Connection']

export function randomQuery(store, schema, dice) {
  const args = new Arguments(store, dice, dice.int(1, 5))
  let aliases = 0
  const alias = () => `a${++aliases}: `
  const directive = () => (dice.chance(0.06) ? ` @${dice.pick(['skip', 'include'])}(if: ${dice.chance(0.5)})` : '')
  const leaves = (names, most) =>
    dice
      .some(names, 1, most)
      .map((name) => (dice.chance(0.1) && !name.endsWith('Cursor') ? alias() : '') + name + directive())

  function row(type, odds = 0.75) {
    const parts = leaves([...args.fields(type), ...args.fields(type), '__typename'], 3)
    for (let found = args.relation(type, odds); found; found = args.relation(type, 0.3)) {
      const [name, { single, target }] = found
      parts.push(field(type, single ? name : name + dice.pick(USES), target))
    }
    const wrap = (part) =>
      dice.chance(0.12) ? `... ${dice.chance(0.8) ? `on ${type}` : ''}${directive()} { ${part} }` : part
    return `{ ${parts.map(wrap).join(' ')} }`
  }

  function field(owner, name, target) {
    const definition = schema.getType(owner).getFields()[name]
    const head = alias() + name + printArguments(definition, args.for(definition, target))
    if (name.endsWith('Count')) return head + directive()
    // A field that is selected twice has its selections merged.
    return dice.times(1, dice.chance(0.1) ? 2 : 1, () => `${head}${directive()} ${body(definition, target)}`).join(' ')
  }

  function body({ name, type }, target) {
    const result = getNamedType(type)
    if (name.endsWith('Aggregate')) return `{ ${figures(target)} }`
    if (name.endsWith('Groups')) return `{ key { ${args.fields(target).join(' ')} } ${figures(target)} }`
    if (/(Connection|Tree|Subgraph)$/.test(name)) return connection(result, target)
    if (store.types[target]) return row(target)
    const members = dice.some(result.getTypes(), 1, 3).map((member) => `... on ${member} ${row(member.name)}`)
    return `{ __typename ${members.join(' ')} }`
  }

  function figures(type) {
    const fns = ['count', 'sum', 'avg', 'min', 'max'].filter((fn) => args.fields(type, fn).length > 0)
    const figure = (fn) => (fn === 'count' ? fn : `${fn} { ${leaves(args.fields(type, fn), 2).join(' ')} }`)
    return dice.some(fns, 1, 3).map(figure).join(' ')
  }

  function connection(result, target) {
    const edge = getNamedType(result.getFields().edges.type).getFields()
    const onEdge = (name) => {
      const { name: type } = getNamedType(edge[name].type)
      if (name === 'pathOf') return `${alias()}pathOf(field: ${args.constant(target)}, reverse: ${dice.chance(0.3)})`
      return store.types[type] ? `${name} ${row(type, 0.4)}` : name
    }
    const parts = {
      totalCount: () => 'totalCount',
      nodes: () => `nodes ${row(target, 0.5)}`,
      edges: () => `edges { ${dice.some(Object.keys(edge), 2, 5).map(onEdge).join(' ')} }`,
      pageInfo: () =>
        `pageInfo { ${leaves(['hasNextPage', 'hasPreviousPage', 'startCursor', 'endCursor'], 4).join(' ')} }`,
    }
    const chosen = dice.some([...Object.keys(parts), 'edges'], 1, 4)
    return `{ ${chosen.map((name) => parts[name]()).join(' ')} }`
  }

  function root() {
    const type = dice.pick([...rowTypes(store.types), 'User', 'Post', 'Team'])
    const { table, tree, graph } = store.types[type]
    if (['Post', 'Shelf'].includes(type) && dice.chance(0.15)) return field('Query', type.toLowerCase(), type)
    if ((tree || graph) && dice.chance(0.2)) return field('Query', table + (tree ? 'Tree' : 'Subgraph'), type)
    return field('Query', table + (dice.chance(0.6) ? '' : dice.pick(USES)), type)
  }

  return `{ ${dice.times(1, dice.chance(0.2) ? 2 : 1, root).join(' ')} }`
}

/** The same operation as a request in which about half of the arguments are variables, and of the fragments are named. */
export function asRequest(schema, text) {
  const types = new TypeInfo(schema)
  const variables = {}
  const declarations = []
  const fragments = []
  const names = new Map()
  const visitor = {
    Argument(node) {
      const signature = `${types.getArgument().type} = ${print(node.value)}`
      if (signature.length % 2 === 0) return undefined
      if (!names.has(signature)) {
        const name = `v${names.size}`
        const isDefaulted = signature.length % 5 === 0
        names.set(signature, name)
        declarations.push(`$${name}: ${isDefaulted ? signature : types.getArgument().type}`)
        if (!isDefaulted) variables[name] = valueFromASTUntyped(node.value)
      }
      return { ...node, value: { kind: Kind.VARIABLE, name: { kind: Kind.NAME, value: names.get(signature) } } }
    },
    InlineFragment({ typeCondition, selectionSet, directives }) {
      if (!typeCondition || print(selectionSet).length % 2 === 0) return undefined
      const value = `F${fragments.length}`
      fragments.push(`fragment ${value} on ${typeCondition.name.value} ${print(selectionSet)}`)
      return { kind: Kind.FRAGMENT_SPREAD, name: { kind: Kind.NAME, value }, directives }
    },
  }
  const onLeaving = Object.fromEntries(Object.entries(visitor).map(([kind, leave]) => [kind, { leave }]))
  const operation = print(visit(parse(text), visitWithTypeInfo(types, onLeaving)))
  const head = declarations.length > 0 ? `query (${declarations.join(', ')}) ` : ''
  return { query: [head + operation, ...fragments].join('\n'), variables: JSON.parse(JSON.stringify(variables)) }
}
