import { badInput, quoted } from '../errors.js'
import type { Column, Engine, SqlType } from '../model/catalog.js'
import type { ArrayLink, Field, Value } from '../model/model.js'
import { placeOf } from '../model/references.js'
import type { Assignments, Stored } from '../sql/writes.js'
import { cutToPrecision, misfit } from '../values/fit.js'
import { checkWire, toWire } from '../values/wire.js'
import { editAt, WrongKind } from './json-text.js'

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

  wireOf(column: Column): Stored['wire'] | undefined {
    return this.#columns.get(column)?.wire
  }

  originOf(column: Column): string | undefined {
    return this.#columns.get(column)?.at ?? this.#edits.get(column)?.[0]?.at
  }

  /** Says that these values come from a row that the write has found or made. */
  vouch(values: readonly (Value | ArrayLink['array'])[]): void {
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
    if (stored.kind === 'path') this.edit(stored.column, stored.path, constant(this.#wire(value, JSON_TYPE, at)), at)
    else if (value === null) this.#set(stored, null, at)
    else if (type.element) this.#set(stored, this.#array(value, type.element, at), at)
    else if (type.labels && Array.isArray(value)) this.#set(stored, this.#wire(value.join(','), type, at), at)
    else if (type.kind === 'json' && field.read.type.kind !== 'json')
      this.#set(stored, this.#wire(parsed(value, at), type, at), at)
    else this.#set(stored, this.#wire(value, type, at), at)
  }

  /** A key of another row, or a constant of the model. `from` is its own type. */
  key(target: Value, wire: string | null, from: SqlType, at: string): void {
    if (target.kind === 'path')
      this.edit(target.column, target.path, constant(wire === null ? 'null' : keyJson(wire, from)), at)
    else
      this.#set(
        target,
        wire === null ? null : this.#fitting(checkWire(wire, target.type, this.engine), wire, target.type, at),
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
      const start = (this.#columns.has(column) ? this.wireOf(column) : present.get(column)) as string | null | undefined
      const text = edits.reduce((json, edit) => applied(json, edit), start ?? undefined)!
      const { element } = column.type
      const wire = element
        ? JSON.parse(text).map((item: unknown) => (item === null ? null : String(item)))
        : this.#fitting(text, text, column.type, edits[0]!.at)
      all.set(column, { type: element ? column.type : JSON_TYPE, wire })
    }
    return all
  }

  #set(target: Value, wire: Stored['wire'], at: string): void {
    const { column } = target as Value & { kind: 'column' }
    if (wire === null && !column.nullable) throw badInput(`${at} cannot be null.`)
    const earlier = this.#columns.get(column)
    if (earlier && String(earlier.wire) !== String(wire)) throw badInput(`${at} contradicts ${earlier.at}.`)
    // MySQL would take it as a request for the next number.
    if (wire === '0' && column.autoIncrement && this.engine.zeroAutoIncrements) {
      throw badInput(`${at} cannot be 0.`)
    }
    this.#columns.set(column, { type: target.type, wire, at })
  }

  #array(value: unknown, element: SqlType, at: string): unknown[] {
    if (!Array.isArray(value)) throw badInput(`${at} must be a list.`)
    const isNested = (item: unknown) => Array.isArray(item) && element.kind !== 'json'
    return value.map((item) =>
      item === null ? null : isNested(item) ? this.#array(item, element, at) : this.#wire(item, element, at),
    )
  }

  #wire(value: unknown, type: SqlType, at: string): string {
    return this.#fitting(toWire(value, type, this.engine), value, type, at)
  }

  #fitting(wire: string | undefined, value: unknown, type: SqlType, at: string): string {
    const cut = wire && cutToPrecision(wire, type)
    const reason = cut === undefined ? 'is no value of its column' : misfit(cut, type)
    if (reason) throw badInput(`${at} cannot hold ${quoted(value)}: it ${reason}.`)
    return cut!
  }
}

const JSON_TYPE: SqlType = { kind: 'json', native: 'json' }

const constant = (json: string) => () => json

/** A key as JSON: a number where it is an integer that every reader of JSON keeps exact. */
export function keyJson(wire: string, type: SqlType): string {
  return type.kind === 'int' && Number.isSafeInteger(Number(wire)) ? wire : JSON.stringify(wire)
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
