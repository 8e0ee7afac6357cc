// The API that is proposed for a database, before it is printed as SDL and a config.

import { type Catalog, type Column, type Table, tableLabel } from '../catalog.js'
import type { RelationConfig } from '../config/relations.js'
import { defaultKey } from '../model/entities.js'
import type { Entity } from '../model/model.js'
import { Mistake } from '../model/problems.js'
import { KNOWN_SCALARS } from '../values/scalars.js'
import { Names } from './names.js'
import type { Scope } from './scope.js'
import type { Survey } from './survey.js'

export interface FieldDesign {
  readonly name: string
  /** As the SDL writes it: `[Post!]!`. */
  readonly type: string
  readonly arguments?: readonly FieldDesign[]
  readonly description?: string
  readonly column?: Column
  /** Of a relation: the columns that it follows, as a label that is the same from both ends. */
  readonly origin?: string
  /** Of a relation: its declaration, whether or not the config needs it. */
  readonly relation?: RelationConfig
  /** The relation rests on a column's name, not on a foreign key. */
  readonly isGuess?: boolean
}

export interface DesignOptions extends Scope {
  /**
   * Nobody reviews the design, and clients may rely on what the first release inferred. Whatever that release did not
   * find then only adds fields.
   */
  readonly isStable?: boolean
  /** The names that a project already uses, when the design is to extend it. */
  readonly existing?: ExistingNames
}

export interface ExistingNames {
  readonly types: ReadonlyMap<Table, { readonly name: string; readonly fields: readonly string[] }>
  readonly typeNames: readonly string[]
  readonly roots: readonly string[]
}

/** What the config must say of a type, because the model would not find it. */
interface Declarations {
  table?: string
  key?: readonly string[]
  softDelete?: string
  morphName?: string
  readonly columns: Record<string, string>
  /** For a column that is served as the text it holds, whatever its declared type, or with null for a zero date. */
  readonly computed: Record<string, { readonly column: string; readonly as: 'text' | 'nonzero' }>
  readonly relations: Record<string, RelationConfig>
}

export interface TypeDesign {
  readonly name: string
  readonly plural: string
  readonly table: Table
  readonly key: readonly Column[]
  readonly fieldNames: Names
  readonly fields: FieldDesign[]
  readonly declared: Declarations
  /** One line for each relation that a column's name suggests, but that is too uncertain to serve. */
  readonly declined: string[]
  /** The type is in the user's SDL already, where it cannot be given a directive. */
  readonly isExisting: boolean
  /** The type describes the edges of a graph, and has no root fields. */
  isPivot?: boolean
  /** The origin of the directive, where that is a guess. */
  guessedHierarchy?: string
  directive?: { readonly name: 'tree' | 'graph'; readonly arguments: Record<string, string | undefined> }
}

export interface EnumDesign {
  readonly name: string
  /** The stored label of each value. */
  readonly values: ReadonlyMap<string, string>
}

export class Design {
  readonly typeNames = new Names([...KNOWN_SCALARS, 'Query', 'Mutation', 'Subscription'])
  readonly types = new Map<Table, TypeDesign>()
  readonly enums = new Map<string, EnumDesign>()
  readonly unions = new Map<string, readonly TypeDesign[]>()
  readonly roots: FieldDesign[] = []
  /** One line for each thing that is not served, with the reason. */
  readonly leftOut: string[] = []
  /** One line for each thing that is served in a way that could surprise. */
  readonly notes: string[] = []
  /** The origin of every relation, those that a directive serves included. */
  readonly origins = new Set<string>()

  constructor(
    readonly catalog: Catalog,
    readonly survey: Survey,
    readonly options: DesignOptions,
  ) {
    this.typeNames.reserve(options.existing?.typeNames ?? [])
  }

  /** Whether a type is served with root fields and relations, unlike a bare junction or a pivot. */
  isListed(type: TypeDesign): boolean {
    return this.types.has(type.table) && !type.isPivot
  }

  addType(name: string, plural: string, table: Table): void {
    // A field of one of these names would hide that operator in the type's filter.
    const existing = this.options.existing?.types.get(table)
    const fieldNames = new Names(['and', 'or', 'not', ...(existing?.fields ?? [])])
    const isKeyless = this.survey.keyless.has(table)
    const declared = { key: isKeyless ? [] : undefined, columns: {}, computed: {}, relations: {} }
    const key = isKeyless ? [] : defaultKey(table)
    this.types.set(table, {
      name,
      plural,
      table,
      key,
      fieldNames,
      fields: [],
      declared,
      declined: [],
      isExisting: !!existing,
    })
  }
}

export function columnsLabel(table: Table, columns: readonly Column[]): string {
  const names = columns.map((column) => column.name)
  return `${tableLabel(table)}.${names.length === 1 ? names[0] : `(${names.join(', ')})`}`
}

/** The model's inference reads no more of an entity than its name, table and key. */
export function asEntity(type: TypeDesign): Entity {
  return type as unknown as Entity
}

/** What the model would find by itself; undefined where it would refuse to choose. */
export function ask<T>(question: () => T): T | undefined {
  try {
    return question()
  } catch (error) {
    if (error instanceof Mistake) return undefined
    throw error
  }
}
