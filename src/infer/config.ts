// The config of a design: as an object to serve from, and as the source text that gives the same object.
import type { RelationConfig } from '../config/relations.js'
import type { Config, RowRef } from '../config/types.js'
import { isRecord } from '../util/is-record.js'
import type { Design } from './design.js'
import { sortedByName } from './names.js'

const WIDTH = 120

/** Source text that is printed as it is. */
export class Code {
  constructor(readonly text: string) {}
}

interface Forms {
  computed(column: string): unknown
  relation(relation: RelationConfig): unknown
}

export function configOf(design: Design): Pick<Config, 'types' | 'resolvers'> {
  return declarations(design, { computed: (column) => (row: RowRef) => row.ref(column), relation: (given) => given })
}

export function printConfig(design: Design, head: { database: Code; schema: string }): string {
  const imports = new Set(['defineConfig'])
  const declared = declarations(design, {
    computed: (column) => new Code(`(row) => row.ref(${inline(column)})`),
    relation(relation) {
      imports.add(relation.kind)
      const args = ['type' in relation ? relation.type : undefined, pruned(relation.options)]
      return new Code(`${relation.kind}(${args.flatMap((arg) => (arg ? inline(arg) : [])).join(', ')})`)
    },
  })
  return [
    `import { ${[...imports].sort().join(', ')} } from 'graphql-joinery'`,
    '',
    "// Only what the database's own names and keys cannot tell. `joinery check` tests an edit.",
    `export default defineConfig(${expanded({ ...head, ...declared }, '', 2)})`,
    '',
  ].join('\n')
}

function declarations({ types, enums }: Design, forms: Forms): object {
  const mapValues = <T>(record: Record<string, T>, change: (value: T) => unknown) =>
    Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]))
  const typeEntries = sortedByName(types.values()).map(({ name, declared }) => {
    const { table, key, softDelete, morphName } = declared
    const columns = pruned(declared.columns)
    const computed = pruned(mapValues(declared.computed, forms.computed))
    const relations = pruned(mapValues(declared.relations, forms.relation))
    return [name, pruned({ table, key, softDelete, morphName, columns, computed, relations })]
  })
  const enumEntries = [...enums.values()].map(({ name, values }) => [
    name,
    pruned(Object.fromEntries([...values].filter(([value, label]) => value !== label))),
  ])
  return (
    pruned({ types: pruned(Object.fromEntries(typeEntries)), resolvers: pruned(Object.fromEntries(enumEntries)) }) ?? {}
  )
}

/** Without its undefined members; undefined when that leaves none. */
function pruned(object: object): object | undefined {
  const entries = Object.entries(object).filter(([, value]) => value !== undefined)
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

/** One member a line, for `levels` levels and wherever a member does not fit on one. */
function expanded(object: object, indent: string, levels: number): string {
  const lines = Object.entries(object).map(([key, value]) => {
    const line = `${indent}  ${key}: ${inline(value)},`
    const fits = levels <= 1 && line.length <= WIDTH
    if (fits || value instanceof Code || !isRecord(value)) return line
    return `${indent}  ${key}: ${expanded(value, `${indent}  `, levels - 1)},`
  })
  return ['{', ...lines, `${indent}}`].join('\n')
}

/** Every key is a GraphQL name or an option, so none needs quotes. */
export function inline(value: unknown): string {
  if (value instanceof Code) return value.text
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`
  if (!isRecord(value)) return `'${JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
  const members = Object.entries(value).map(([key, member]) => `${key}: ${inline(member)}`)
  return `{ ${members.join(', ')} }`
}
