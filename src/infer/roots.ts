import type { Design } from './design.js'
import { fieldName, Names, sortedByName } from './names.js'

/** For each type a list and, where its rows have a key, a field for one row. */
export function addRoots(design: Design): void {
  const types = [...design.types.values()].filter((type) => !type.isPivot && !type.isExisting)
  const names = new Names(design.options.existing?.roots)
  // Lists first, since each brings generated fields whose names a single row must not take.
  const lists = new Map(
    types.map((type) => {
      const list = names.claimList(fieldName(type.plural), fieldName(type.name, 'list'))
      if (type.directive) names.reserve([list + (type.directive.name === 'tree' ? 'Tree' : 'Subgraph')])
      return [type, list]
    }),
  )
  for (const type of sortedByName(types)) {
    design.roots.push({ name: lists.get(type)!, type: `[${type.name}!]!` })
    const key = type.key.flatMap((column) => type.fields.filter((field) => field.column === column))
    if (key.length === 0 || key.length < type.key.length || key.some((field) => /^\[|^JSON/.test(field.type))) continue
    design.roots.push({
      name: names.claim(fieldName(type.name), fieldName(type.name, 'by', ...key.map((field) => field.name))),
      type: type.name,
      arguments: key.map((field) => ({ name: field.name, type: field.type.replace(/!?$/, '!') })),
    })
  }
}
