// What the database says about itself, in terms that are the same for every engine.

export type EngineName = 'postgres' | 'mysql' | 'mariadb' | 'sqlite'

/** An engine, and its rules for values. Its SQL is a Dialect's business. */
export interface Engine {
  readonly name: EngineName
  /** A column may hold any value whatever its declared type, and dates have no type at all. */
  readonly dynamicTypes?: boolean
  /** A text cannot hold the NUL character. */
  readonly refusesNul?: boolean
  /** A decimal has 65 digits at most, 30 of them after the point. */
  readonly boundedDecimals?: boolean
  /** The engine has an operator for the containment of one JSON value in another. */
  readonly jsonContainment?: boolean
  /** A 0 in an AUTO_INCREMENT column asks for the next number. */
  readonly zeroAutoIncrements?: boolean
  /** Every integer primary key gets the next number when an insert leaves it out, even one that is also a foreign key. */
  readonly numbersAnyKey?: boolean
  /** A bound text is read as the type of what it is compared with. */
  readonly infersParameterTypes?: boolean
  /** It has roles and settings that can hold for one transaction. */
  readonly transactionSettings?: boolean
}

/** `other` is any further type, which is read as its text; `any` is a SQLite column without a declared type. */
export type Kind =
  | 'int'
  | 'decimal'
  | 'float'
  | 'bool'
  | 'bits'
  | 'text'
  | 'uuid'
  | 'enum'
  | 'date'
  | 'datetime'
  | 'time'
  | 'json'
  | 'bytes'
  | 'array'
  | 'other'
  | 'any'

export interface SqlType {
  readonly kind: Kind
  /** The engine's name for the type, in lower case and without modifiers. On PostgreSQL it can be cast to. */
  readonly native: string
  /** The width of an integer, a float, a bit string, or a Boolean that is stored as an integer. */
  readonly bits?: number
  readonly unsigned?: boolean
  readonly precision?: number
  /** Digits after the point, of a decimal or of a time's seconds. */
  readonly scale?: number
  /** A decimal that is stored as a float, and so rounded to its scale when it is read. */
  readonly approximate?: boolean
  /** The most characters or bytes that fit. */
  readonly length?: number
  /** `CHAR(n)`, `BINARY(n)`, or a MySQL integer that prints with leading zeros. */
  readonly padded?: boolean
  /** A timestamp with a time zone. */
  readonly zoned?: boolean
  /** Of the kind `other`: the database orders it in its own way, as it does `money`. Otherwise it is compared as text. */
  readonly ordered?: boolean
  readonly charset?: string
  readonly collation?: string
  /** The values of an enum, or the members of a MySQL `SET`. */
  readonly labels?: readonly string[]
  /** The name of a PostgreSQL enum. */
  readonly enumName?: string
  /** Of an expression over an enum column. MySQL makes a plain text of it, which has lost the enum's order. */
  readonly derived?: boolean
  readonly element?: SqlType
}

export interface Column {
  readonly name: string
  readonly type: SqlType
  /** The engine's own words for the type, by which a change is noticed. */
  readonly declared?: string
  readonly nullable: boolean
  /** An insert may leave it out. */
  readonly defaulted: boolean
  /** The database always computes it: it cannot be written. */
  readonly generated: boolean
  readonly autoIncrement: boolean
  /** The SQL of the default. MySQL needs it to learn a generated key, and SQLite to insert several rows at once. */
  readonly defaultSql?: string
  readonly comment?: string
}

export interface ForeignKey {
  readonly name?: string
  readonly columns: readonly Column[]
  readonly target: Table
  readonly references: readonly Column[]
}

export interface Index {
  readonly name: string
  /** For each part: the column's name, or the SQL of its expression. */
  readonly parts: readonly string[]
  readonly unique: boolean
  readonly method: string
  /** PostgreSQL only: how the first part orders text by its bytes, if it does. */
  readonly byteOrder?: 'pattern' | 'collate' | 'default'
}

export type TriggerEvent = 'insert' | 'update' | 'delete'

export interface Table {
  /** Set where SQL names the table with its schema. */
  readonly schema?: string
  readonly name: string
  /** The bare name finds the table, which is on the search path, or in the current database. */
  readonly visible: boolean
  readonly view: boolean
  /** The writes that a BEFORE or INSTEAD OF trigger, or a rule, may change or skip. */
  readonly triggers?: readonly TriggerEvent[]
  /** SELECT ... FOR UPDATE would be refused: the login has no UPDATE grant, or the view is not a simple one. */
  readonly unlockable?: boolean
  /** The columns that the login may not select, which `columns` leaves out. */
  readonly ungranted?: readonly string[]
  readonly comment?: string
  readonly columns: readonly Column[]
  readonly primaryKey: readonly Column[]
  /** The primary key included. */
  readonly uniqueKeys: readonly (readonly Column[])[]
  readonly foreignKeys: readonly ForeignKey[]
  /** Partial indexes are left out. */
  readonly indexes: readonly Index[]
}

export interface Catalog {
  readonly engine: Engine
  /** The schema of the tables that name none. */
  readonly schema?: string
  readonly tables: readonly Table[]
  /** The tables that the login may not select from, where the engine tells. */
  readonly ungranted?: readonly string[]
}

export const TEXT: SqlType = { kind: 'text', native: 'text' }
export const BIGINT: SqlType = { kind: 'int', native: 'bigint', bits: 64 }
export const INTEGER: SqlType = { kind: 'int', native: 'integer', bits: 32 }
export const DOUBLE: SqlType = { kind: 'float', native: 'double precision', bits: 64 }
export const BOOLEAN: SqlType = { kind: 'bool', native: 'boolean' }
/** The type of raw SQL, which only the database knows. */
export const INFERRED: SqlType = { kind: 'other', native: '', ordered: true }
export const JSON_DOCUMENT: SqlType = { kind: 'json', native: 'jsonb' }

export function tableLabel(table: Table): string {
  return table.visible ? table.name : `${table.schema}.${table.name}`
}

export function isIndexed(table: Table, column: Column): boolean {
  return table.primaryKey[0] === column || table.indexes.some((index) => index.parts[0] === column.name)
}

export function isNumber({ kind }: SqlType): boolean {
  return kind === 'int' || kind === 'decimal' || kind === 'float'
}

/** The type of an expression that gives one of a column's values. */
export function derivedType(type: SqlType): SqlType {
  return type.kind === 'enum' ? { ...type, derived: true } : type
}
