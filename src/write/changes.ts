import type { Expression } from 'kysely'
import type { Column, Engine, SqlType } from '../catalog.js'
import { INFERRED } from '../catalog.js'
import { badInput, quoted } from '../errors.js'
import type { ArrayJoin, Field, Value } from '../model/model.js'
import { placeOf } from '../model/relations/references.js'
import { columnValue } from '../model/values.js'
import type { Assignments, Stored } from '../sql/writes.js'
import { canonicalValue, encodeValue } from '../values/encode.js'
import { cutToPrecision, misfit } from '../values/fit.js'
import { editAt, WrongKind } from './relations/json-text.js'

interface Edit {
  readonly path: readonly string[]
  readonly edit: (old: string | undefined) => string
  readonly at: string
}

/** What is to be written to one row. Each part remembers where in the input it came from, for messages. */
export class Changes {
  readonly #columns = new Map<Column, Stored & { at: string }>()
  readonly #edits = new Map<Column, Edit[]>()
  readonly #vouched: string[][] = []
  /** Where the client has given a value of its own. */
  readonly #given = new Set<string>()

  constructor(private readonly engine: Engine) {}

  get columns(): Column[] {
    return [...new Set([...this.#columns.keys(), ...this.#edits.keys()])]
  }

  /** The JSON columns whose present text is needed. */
  get edited(): Column[] {
    return [...this.#edits.keys()].filter((column) => !this.#columns.has(column))
  }

  /** Each place that is written, in the form of `placeOf`, with its column. */
  get places(): [string, Column][] {
    const paths = [...this.#edits].flatMap(([column, edits]) => edits.map(({ path }) => ({ column, path })))
    const whole = [...this.#columns.keys()].map((column) => ({ column, path: [] }))
    return [...whole, ...paths].map((place) => [placeOf({ ...place, member: [] }), place.column])
  }

  copy(): Changes {
    const copy = new Changes(this.engine)
    for (const [column, stored] of this.#columns) copy.#columns.set(column, stored)
    for (const [column, edits] of this.#edits) copy.#edits.set(column, edits)
    for (const place of this.#given) copy.#given.add(place)
    copy.#vouched.push(...this.#vouched)
    return copy
  }

  /** Takes over the columns that the config has filled. They are not checked as a client's keys are. */
  fillFrom(filled: Changes): void {
    for (const [column, stored] of filled.#columns) {
      if (!this.#columns.has(column)) this.vouch([columnValue(column)])
      this.#columns.set(column, stored)
    }
  }

  expression(column: Column, expression: Expression<unknown>, at: string): void {
    this.#columns.set(column, { type: INFERRED, encoded: null, expression, at })
  }

  encodedOf(column: Column): Stored['encoded'] | undefined {
    return this.#columns.get(column)?.encoded
  }

  originOf(column: Column): string | undefined {
    return this.#columns.get(column)?.at ?? this.#edits.get(column)?.[0]?.at
  }

  /** Says that these values come from a row that the write has found or made. */
  vouch(values: readonly (Value | ArrayJoin['array'])[]): void {
    this.#vouched.push(values.map(placeOf))
  }

  isVouched(places: readonly string[]): boolean {
    return (
      !places.some((place) => this.#given.has(place)) &&
      this.#vouched.some((vouched) => places.every((place) => vouched.includes(place)))
    )
  }

  /** A client's value for a field. */
  field(field: Field, value: unknown, at: string): void {
    const stored = field.stored!
    const { type } = stored
    this.#given.add(placeOf(stored))
    if (stored.kind === 'path') this.edit(stored.column, stored.path, constant(this.#encode(value, JSON_TYPE, at)), at)
    else if (value === null) this.#set(stored, null, at)
    else if (type.element) this.#set(stored, this.#array(value, type.element, at), at)
    else if (type.labels && Array.isArray(value)) this.#set(stored, this.#encode(value.join(','), type, at), at)
    else if (type.kind === 'json' && field.read.type.kind !== 'json')
      this.#set(stored, this.#encode(parsed(value, at), type, at), at)
    else this.#set(stored, this.#encode(value, type, at), at)
  }

  /** A key of another row, or a constant of the model. `from` is its own type. */
  key(target: Value, encoded: string | null, from: SqlType, at: string): void {
    if (target.kind === 'path')
      this.edit(target.column, target.path, constant(encoded === null ? 'null' : keyJson(encoded, from)), at)
    else
      this.#set(
        target,
        encoded === null
          ? null
          : this.#fitting(canonicalValue(encoded, target.type, this.engine), encoded, target.type, at),
        at,
      )
  }

  edit(column: Column, path: readonly string[], edit: Edit['edit'], at: string): void {
    this.#edits.set(column, [...(this.#edits.get(column) ?? []), { path, edit, at }])
  }

  /** `present` holds the text of each of the `edited` columns. */
  assignments(present: ReadonlyMap<Column, string | null> = new Map()): Assignments {
    const all = new Map<Column, Stored>(this.#columns)
    for (const [column, edits] of this.#edits) {
      const start = (this.#columns.has(column) ? this.encodedOf(column) : present.get(column)) as
        | string
        | null
        | undefined
      const text = edits.reduce((json, edit) => applied(json, edit), start ?? undefined)!
      const { element } = column.type
      const encoded = element
        ? JSON.parse(text).map((item: unknown) => (item === null ? null : String(item)))
        : this.#fitting(text, text, column.type, edits[0]!.at)
      all.set(column, { type: element ? column.type : JSON_TYPE, encoded })
    }
    return all
  }

  #set(target: Value, encoded: Stored['encoded'], at: string): void {
    const { column } = target as Value & { kind: 'column' }
    if (encoded === null && !column.nullable) throw badInput(`${at} cannot be null.`)
    const earlier = this.#columns.get(column)
    if (earlier && String(earlier.encoded) !== String(encoded)) throw badInput(`${at} contradicts ${earlier.at}.`)
    // MySQL would take 0 as a request for the next number.
    if (encoded === '0' && column.autoIncrement && this.engine.zeroAutoIncrements) {
      throw badInput(`${at} cannot be 0.`)
    }
    this.#columns.set(column, { type: target.type, encoded, at })
  }

  #array(value: unknown, element: SqlType, at: string): unknown[] {
    if (!Array.isArray(value)) throw badInput(`${at} must be a list.`)
    const isNested = (item: unknown) => Array.isArray(item) && element.kind !== 'json'
    return value.map((item) =>
      item === null ? null : isNested(item) ? this.#array(item, element, at) : this.#encode(item, element, at),
    )
  }

  #encode(value: unknown, type: SqlType, at: string): string {
    return this.#fitting(encodeValue(value, type, this.engine), value, type, at)
  }

  #fitting(encoded: string | undefined, value: unknown, type: SqlType, at: string): string {
    const cut = encoded && cutToPrecision(encoded, type)
    const reason = cut === undefined ? 'is no value of its column' : misfit(cut, type)
    if (reason) throw badInput(`${at} cannot hold ${quoted(value)}: it ${reason}.`)
    return cut!
  }
}

const JSON_TYPE: SqlType = { kind: 'json', native: 'json' }

const constant = (json: string) => () => json

/** A key as JSON: a number where it is an integer that every reader of JSON keeps exact. */
export function keyJson(encoded: string, type: SqlType): string {
  return type.kind === 'int' && Number.isSafeInteger(Number(encoded)) ? encoded : JSON.stringify(encoded)
}

function parsed(text: unknown, at: string): unknown {
  try {
    return JSON.parse(String(text))
  } catch {
    throw badInput(`${at} must be the text of a JSON value.`)
  }
}

function applied(json: string | undefined, { path, edit, at }: Edit): string {
  try {
    if (json !== undefined) JSON.parse(json)
    return editAt(json, path, edit)
  } catch (error) {
    if (error instanceof SyntaxError) throw badInput(`${at} cannot be written: the stored JSON is malformed.`)
    if (error instanceof WrongKind)
      throw badInput(`${at} cannot be written: the stored JSON has another value where ${error.message} belongs.`)
    throw error
  }
}

/** The config spells an enum's values by name. A client's arrive as they are stored. */
export function storedEnum({ enumValues }: Field, value: unknown): unknown {
  const stored = (item: unknown) =>
    typeof item === 'string' && enumValues && Object.hasOwn(enumValues, item) ? enumValues[item] : item
  return enumValues && Array.isArray(value) ? value.map(stored) : stored(value)
}
