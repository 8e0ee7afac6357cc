// The config of a design: as an object to serve from, and as the source text that gives the same object.
import { sql } from 'kysely'
import type { RelationConfig } from '../config/relations.js'
import type { Config, RowRef } from '../config/types.js'
import { isRecord } from '../util/is-record.js'
import type { Design, TypeDesign } from './design.js'
import { sortedByName } from './names.js'

/** Source text that is printed as it is. */
export class Code {
  constructor(readonly text: string) {}
}

type Declaring = Pick<Design, 'types' | 'enums'>

interface Forms {
  computed(value: TypeDesign['declared']['computed'][string]): unknown
  relation(relation: RelationConfig): unknown
}

export function configOf(design: Design): Pick<Config, 'types' | 'resolvers'> {
  return declarations(design, {
    computed:
      ({ column, as }) =>
      (row: RowRef) =>
        as === 'text' ? row.ref(column) : sql`nullif(${row.ref(column)}, 0)`,
    relation: (given) => given,
  })
}

/** The config's members, with source text for their functions and relations, and the imports that this text needs. */
export function sourceOf(design: Declaring): { members: object; imports: Set<string> } {
  const imports = new Set<string>()
  const members = declarations(design, {
    computed({ column, as }) {
      const ref = `row.ref(${inline(column)})`
      if (as === 'text') return new Code(`(row) => ${ref}`)
      imports.add('sql')
      return new Code(`(row) => sql\`nullif(\${${ref}}, 0)\``)
    },
    relation(relation) {
      imports.add(relation.kind)
      const args = ['type' in relation ? relation.type : undefined, pruned(relation.options)]
      return new Code(`${relation.kind}(${args.flatMap((arg) => (arg ? inline(arg) : [])).join(', ')})`)
    },
  })
  return { members, imports }
}

export function importLine(names: Iterable<string>): string {
  return `import { ${[...names].sort().join(', ')} } from 'graphql-joinery'`
}

export function printConfig(design: Design, head: { database: Code; schema: string }): string {
  const { members, imports } = sourceOf(design)
  return [
    importLine(['defineConfig', ...imports]),
    '',
    "// Only what the database's own names and keys cannot tell. `joinery check` tests an edit.",
    'export default defineConfig({',
    ...memberLines({ ...head, ...members }, '  '),
    '})',
    '',
  ].join('\n')
}

function declarations({ types, enums }: Declaring, forms: Forms): object {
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

/** One member a line at every level, so that `init --update` can add a member without changing a line. */
export function memberLines(object: object, indent: string): string[] {
  return Object.entries(object).flatMap(([key, value]) =>
    isNested(value)
      ? [`${indent}${key}: {`, ...memberLines(value, `${indent}  `), `${indent}},`]
      : `${indent}${key}: ${inline(value)},`,
  )
}

export function isNested(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && !(value instanceof Code)
}

/** Every key is a GraphQL name or an option, so none needs quotes. */
export function inline(value: unknown): string {
  if (value instanceof Code) return value.text
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`
  if (!isRecord(value)) return `'${JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
  const members = Object.entries(value).map(([key, member]) => `${key}: ${inline(member)}`)
  return `{ ${members.join(', ')} }`
}
