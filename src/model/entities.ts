import { Kind } from 'graphql'
import { type Catalog, type Column, JSON_DOCUMENT, type Table, tableLabel } from '../catalog.js'
import type { Config, TypeConfig, WriteKind } from '../config/types.js'
import type { WriteRules } from '../config/write-rules.js'
import { didYouMean } from '../util/suggest.js'
import { ArgumentDefaults } from './argument-defaults.js'
import { externalTypes } from './federation/directives.js'
import { plainField } from './fields.js'
import { type Entity, type Field, type Hierarchy, nextId, type Relation } from './model.js'
import { Consequence, Mistake, type Problems } from './problems.js'
import type { Sdl } from './sdl.js'
import { columnValue, findColumn, findTable, pathValue, requireColumn, requireTable } from './values.js'

/** An entity while the model is being built. */
export interface Draft extends Entity {
  readonly config: TypeConfig
  readonly fields: Map<string, Field>
  readonly relations: Map<string, Relation>
  readonly references: Map<string, readonly Field[]>
  readonly needs: Map<string, readonly Field[]>
  readonly storedNeeds: Map<string, readonly Field[]>
  hierarchy?: Hierarchy
  rules?: Entity['rules']
  policy: Entity['policy']
  policyOwner?: Entity
  softDelete?: Column
  readonly mirrors: Entity['mirrors'][number][]
  readonly arrays: Entity['arrays'][number][]
}

/** The one column of the elements of a JSON array, when they are seen as the rows of a table. */
export const ELEMENT: Column = {
  name: 'element',
  type: JSON_DOCUMENT,
  nullable: true,
  defaulted: false,
  generated: false,
  autoIncrement: false,
}

const ELEMENTS: Table = {
  name: 'JSON elements',
  visible: true,
  view: true,
  columns: [ELEMENT],
  primaryKey: [],
  uniqueKeys: [],
  foreignKeys: [],
  indexes: [],
}

export function isElement(entity: Entity): boolean {
  return entity.table === ELEMENTS
}

/** Creates each entity when it is first asked for. */
export class Entities {
  readonly all: Draft[] = []
  readonly byName = new Map<string, Draft>()
  /** Types that have no entity for a reason that is already reported. */
  readonly broken = new Set<string>()
  readonly argumentDefaults: ArgumentDefaults
  /** The entities of other subgraphs. */
  readonly external: ReadonlySet<string>
  readonly #junctions: Draft[] = []

  constructor(
    readonly sdl: Sdl,
    readonly catalog: Catalog,
    readonly config: Config,
    readonly problems: Problems,
    private readonly findRelation: (entity: Draft, name: string) => Relation | undefined,
  ) {
    this.argumentDefaults = new ArgumentDefaults(sdl)
    this.external = config.federation ? externalTypes(sdl) : new Set()
  }

  /** Binds each object type of the SDL that has a table. `pivots` are bound by their relations instead. */
  mapTypes(pivots: ReadonlySet<string>): void {
    for (const [name, node] of this.sdl.objects) {
      if (Object.values(this.sdl.roots).includes(name) || this.external.has(name)) continue
      const given = this.#configOf(name).table
      const wanted = given !== undefined || (!pivots.has(name) && Object.hasOwn(this.config.types ?? {}, name))
      const done = this.problems.attempt(given ? ['types', name, 'table'] : node, given ? '' : `${name}: `, () => {
        const table = wanted ? requireTable(this.catalog, given ?? name) : findTable(this.catalog, name)
        if (table && (given || !pivots.has(name))) this.#create(name, table)
        return true
      })
      if (!done) this.broken.add(name)
    }
  }

  /** The entity of a type that a relation names. It need not be in the SDL. */
  named(name: string): Draft {
    const known = this.byName.get(name)
    if (known) return known
    if (this.broken.has(name)) throw new Consequence()
    if (this.external.has(name))
      throw new Mistake(
        `${name} is another subgraph's entity. Only a field of that type, with belongsTo(), can lead to it.`,
      )
    if (this.sdl.objects.has(name) || Object.hasOwn(this.config.types ?? {}, name)) {
      return this.#create(name, requireTable(this.catalog, this.#configOf(name).table ?? name))
    }
    // A misspelt name must not open a mapped table without that type's policy.
    const table = this.sdl.kinds.has(name) ? undefined : findTable(this.catalog, name)
    if (table && !this.all.some((entity) => entity.table === table)) return this.#create(name, table)
    throw new Mistake(`There is no object type "${name}".${didYouMean(name, this.sdl.objects.keys())}`)
  }

  /** A junction, an edge table or, without a table, the elements of a JSON array. */
  between(table: Table = ELEMENTS, pivot?: string): Draft {
    if (pivot !== undefined && this.sdl.kinds.get(pivot) !== Kind.OBJECT_TYPE_DEFINITION) {
      throw new Mistake(
        `The pivot "${pivot}" is no object type of the SDL.${didYouMean(pivot, this.sdl.objects.keys())}`,
      )
    }
    const known = this.all.find(
      (entity) => entity.table === table && (pivot ? entity.name === pivot : table !== ELEMENTS || !entity.exposed),
    )
    if (known) return known
    const created = this.#create(pivot ?? `(${tableLabel(table)})`, table)
    if (table !== ELEMENTS) this.#junctions.push(created)
    return created
  }

  /** A junction without a policy or soft deletion of its own gets those of another type on its table. */
  guardJunctions(): void {
    for (const junction of this.#junctions) {
      const others = this.all.filter((entity) => entity.table === junction.table)
      junction.softDelete ??= others.find((entity) => entity.softDelete)?.softDelete
      if (junction.policy) continue
      junction.policyOwner = others.find((entity) => entity.config.policy)
      junction.policy = junction.policyOwner?.policy
    }
  }

  #configOf(name: string): TypeConfig {
    const { types = {} } = this.config
    return Object.hasOwn(types, name) ? types[name]! : {}
  }

  #create(name: string, table: Table): Draft {
    const config = this.#configOf(name)
    const { engine } = this.catalog
    const columns = (key: 'key' | 'softDelete') =>
      this.problems.attempt(['types', name, key], '', () =>
        [config[key] ?? []].flat().map((column) => requireColumn(table, column)),
      ) ?? []
    const [softDelete] = columns('softDelete')
    if (softDelete && !softDelete.nullable)
      this.problems.add(['types', name, 'softDelete'], 'must be a nullable column.')
    const hidden = new Map<string, Field | undefined>()

    const entity: Draft = {
      id: nextId(),
      name,
      exposed: this.sdl.objects.has(name),
      config,
      table,
      key: config.key ? columns('key') : defaultKey(table),
      fields: new Map(),
      relations: new Map(),
      references: new Map(),
      needs: new Map(),
      storedNeeds: new Map(),
      mirrors: [],
      arrays: [],
      softDelete,
      scopes: config.scopes ?? {},
      morphName: config.morphName ?? name,
      policy: config.policy,
      fieldPolicy: config.fieldPolicy ?? {},
      mutations: new Set(writeKindsOf(config)),
      generate: {
        connections: config.generate?.connections ?? this.config.generate?.connections ?? true,
        aggregates: config.generate?.aggregates ?? this.config.generate?.aggregates ?? true,
      },
      findField(field) {
        if (entity.fields.has(field)) return entity.fields.get(field)
        if (!hidden.has(field)) {
          const value = defaultValue(entity, field)
          if (!value) return undefined
          hidden.set(field, plainField(field, value, engine))
        }
        return hidden.get(field)
      },
      findRelation: (relation) => this.findRelation(entity, relation),
    }
    this.all.push(entity)
    if (!this.byName.has(name) && !name.startsWith('(')) this.byName.set(name, entity)
    return entity
  }
}

/** The primary key; else a unique key without nulls; else, on a view, its column `id`. */
export function defaultKey(table: Table): readonly Column[] {
  if (table.primaryKey.length > 0) return table.primaryKey
  const unique = table.uniqueKeys.find((key) => key.every((column) => !column.nullable))
  return unique ?? table.columns.filter((column) => table.view && column.name.toLowerCase() === 'id')
}

/** Where a name points when the config does not say: a column, the single key for `id`, or a JSON object's property. */
export function defaultValue(entity: Entity, name: string, as: 'text' | 'document' = 'text') {
  if (isElement(entity)) return /^\w+$/.test(name) ? pathValue(ELEMENT, [name], as) : undefined
  const column =
    findColumn(entity.table, name) ?? (name === 'id' && entity.key.length === 1 ? entity.key[0] : undefined)
  return column && columnValue(column)
}

function writeKindsOf({ mutations = false }: TypeConfig): readonly WriteKind[] {
  if (Array.isArray(mutations)) return mutations
  const kinds = ['create', 'update', 'delete'] as const
  return kinds.filter((kind) => (typeof mutations === 'boolean' ? mutations : (mutations as WriteRules)[kind]))
}
