// What the user's SDL and config say today. It is read without building the model, which a migration may have broken.
import { type FieldDefinitionNode, GraphQLError, Kind, parse, Source } from 'graphql'
import { type Catalog, type Table, tableLabel } from '../../catalog.js'
import { sdlSources } from '../../config/sdl-files.js'
import type { Config } from '../../config/types.js'
import { SetupError } from '../../errors.js'
import { findTable, requireTable } from '../../model/values.js'
import { ask, type ExistingNames } from '../design.js'
import { ADDED_BY } from '../hierarchies.js'
import type { InitRecord } from './record.js'

export interface ProjectType {
  readonly name: string
  readonly fields: FieldDefinitionNode[]
  /** The fields that its @tree or @graph adds. */
  readonly added: string[]
}

export interface Project {
  readonly config: Config
  readonly types: ReadonlyMap<Table, ProjectType>
  readonly enums: ReadonlySet<string>
  readonly names: ExistingNames
}

export async function readProject(config: Config, catalog: Catalog, record?: InitRecord): Promise<Project> {
  const objects = new Map<string, ProjectType>()
  const pivots = new Map<string, string>()
  const enums = new Set<string>()
  const typeNames: string[] = []
  for (const node of await definitionsOf(config)) {
    if (!('name' in node) || !node.name) continue
    const name = node.name.value
    if (node.kind === Kind.ENUM_TYPE_DEFINITION) enums.add(name)
    else typeNames.push(name)
    if (node.kind !== Kind.OBJECT_TYPE_DEFINITION && node.kind !== Kind.OBJECT_TYPE_EXTENSION) continue
    const type = objects.get(name) ?? { name, fields: [], added: [] }
    objects.set(name, type)
    type.fields.push(...(node.fields ?? []))
    for (const { name: directive, arguments: args } of node.directives ?? []) {
      if (directive.value === 'tree' || directive.value === 'graph') type.added.push(...ADDED_BY[directive.value])
      const [pivot, edges] = ['pivot', 'edges'].map((key) => args?.find((arg) => arg.name.value === key)?.value)
      if (pivot?.kind === Kind.STRING && edges?.kind === Kind.STRING) pivots.set(pivot.value, edges.value)
    }
  }

  const types = new Map<Table, ProjectType>()
  for (const type of objects.values()) {
    if (['Query', 'Mutation', 'Subscription'].includes(type.name)) continue
    const declared = config.types?.[type.name]?.table ?? pivots.get(type.name)
    const table = ask(() => (declared ? requireTable(catalog, declared) : findTable(catalog, type.name)))
    // Of two types on one table, the fuller one is extended.
    if (table && type.fields.length > (types.get(table)?.fields.length ?? 0)) types.set(table, type)
  }
  // A field that the user added is not reserved, so that a new column of its name is seen to be served already.
  const taken = [...types].map(([table, { name, fields, added }]) => {
    const written = record?.tables[tableLabel(table)]?.fields ?? []
    return [table, { name, fields: [...added, ...namesOf(fields).filter((field) => written.includes(field))] }] as const
  })
  const roots = namesOf(objects.get('Query')?.fields ?? [])
  return { config, types, enums, names: { types: new Map(taken), typeNames, roots } }
}

export function namesOf(fields: readonly FieldDefinitionNode[]): string[] {
  return fields.map((field) => field.name.value)
}

async function definitionsOf(config: Config) {
  try {
    const sources = await sdlSources(config)
    return sources.flatMap((source) => (source instanceof Source ? parse(source) : source).definitions)
  } catch (error) {
    throw error instanceof GraphQLError ? new SetupError(String(error)) : error
  }
}
