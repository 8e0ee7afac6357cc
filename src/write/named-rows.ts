// A key that is written as a plain value may no more name a hidden row than `connect` may. It is looked up before the
// write: afterwards the written row itself might make a policy show its target, and a constraint would tell a missing
// row from a hidden one.
import { codedError } from '../errors.js'
import type { Column } from '../model/catalog.js'
import type { Entity } from '../model/model.js'
import { impliedReferences, ownReferences, placesOf, type Reference, soughtBy } from '../model/references.js'
import { stop } from '../model/routes.js'
import { columnValue } from '../model/values.js'
import { among } from '../plan/operators.js'
import { policyFilter, rootPath, sourceOf, wholeTable } from '../plan/path.js'
import { client, Planning } from '../plan/planning.js'
import { columnTerm, valueTerm } from '../plan/terms.js'
import { checkWire } from '../values/wire.js'
import type { Changes } from './changes.js'
import { columnsOf, type Key, keysOf, over, type Wires } from './named-keys.js'
import type { Rows } from './store.js'
import type { Transaction } from './transaction.js'

export class NamedRows {
  readonly #references = new Map<Entity, { own: Reference[]; all: Reference[] }>()

  constructor(private readonly tx: Transaction) {}

  /** Returns the check for the keys that a column's default completes. */
  async beforeInsert(entity: Entity, changes: Changes): Promise<(rows: Rows) => Promise<void>> {
    const later: [Reference, Set<string>][] = []
    for (const reference of this.#touched(entity, changes)) {
      const wires = over(changes.assignments(), ({ defaulted, generated }) =>
        defaulted || generated ? undefined : null,
      )
      const keys = keysOf(reference, wires)
      const isKnown = columnsOf(reference).every((column) => wires(column) !== undefined)
      if (isKnown) await this.#require(reference, keys, changes)
      else later.push([reference, new Set((await this.#visible(reference, keys)).map(textOf))])
    }
    return async (rows) => {
      for (const [reference, visible] of later) {
        const keys = (await this.#read(rows, columnsOf(reference))).flatMap((row) =>
          keysOf(reference, (column) => row.get(column)),
        )
        if (keys.some((key) => !visible.has(textOf(key)))) throw namesNone(reference, changes)
      }
    }
  }

  /** A key that stays as it is may go on naming a hidden row, unless a to-one's is given whole. */
  async beforeUpdate(rows: Rows, changes: Changes): Promise<void> {
    for (const reference of this.#touched(rows.entity, changes)) {
      const columns = columnsOf(reference)
      const isGiven =
        reference.pairs.every(([from]) => from.kind === 'column') &&
        columns.every((column) => changes.wireOf(column) !== undefined) &&
        changes.edited.length === 0
      if (isGiven && this.#references.get(rows.entity)!.own.includes(reference)) {
        const given = over(changes.assignments(), () => null)
        await this.#require(reference, keysOf(reference, given), changes)
        continue
      }
      const added = (await this.#read(rows, [...columns, ...changes.edited])).flatMap((row) => {
        const before: Wires = (column) => row.get(column)
        const kept = new Set(keysOf(reference, before).map(textOf))
        return keysOf(reference, over(changes.assignments(row), before)).filter((key) => !kept.has(textOf(key)))
      })
      await this.#require(reference, added, changes)
    }
  }

  /** The references to a type with a policy that these changes write to, other than through a row that was found. */
  #touched(entity: Entity, changes: Changes): Reference[] {
    const { runtime, access } = this.tx.run
    const { model } = runtime
    if (!this.#references.has(entity)) {
      const guarded = model.allEntities.filter(({ policy }) => policy)
      // A relation that only a policy names is inferred when that is first planned.
      for (const one of guarded) {
        try {
          policyFilter(new Planning(runtime.engine, runtime.limits, access), one)
        } catch {
          // It fails the requests that need it.
        }
      }
      const own = guarded.length > 0 ? ownReferences(entity) : []
      const implied = guarded.length > 0 ? impliedReferences(entity.table, model.knownRelations(), own) : []
      this.#references.set(entity, { own, all: [...own, ...implied].filter(({ target }) => target.policy) })
    }
    const { own, all } = this.#references.get(entity)!
    return all.filter(
      (reference) =>
        columnsOf(reference).some((column) => changes.columns.includes(column)) &&
        !changes.isVouched(placesOf(reference)) &&
        (own.includes(reference) || access.rows(reference.target) !== true),
    )
  }

  async #read({ entity, by, keys }: Rows, columns: readonly Column[]): Promise<Map<Column, string | null>[]> {
    const rows = await this.tx.rows((p) => ({
      path: rootPath(wholeTable(entity), among(p, by.map(columnValue), keys)),
      terms: columns.map(columnTerm),
    }))
    return rows.map((row) => new Map(columns.map((column, i) => [column, row[i]!])))
  }

  async #require(reference: Reference, keys: readonly Key[], changes: Changes): Promise<void> {
    const distinct = [...new Map(keys.map((key) => [textOf(key), key])).values()]
    const visible = new Set((await this.#visible(reference, distinct)).map(textOf))
    for (const key of distinct.filter((one) => !visible.has(textOf(one)))) {
      // The row may spell its key in another way.
      const isFound = visible.size > 0 && (distinct.length === 1 || (await this.#visible(reference, [key])).length > 0)
      if (!isFound) throw namesNone(reference, changes)
    }
  }

  /** The whole keys of the visible rows that agree with any of these in their known parts. */
  async #visible(reference: Reference, keys: readonly Key[]): Promise<Key[]> {
    if (keys.length === 0) return []
    const sought = soughtBy(reference)
    const known = sought.flatMap((_, i) => (keys[0]![i] === undefined ? [] : i))
    const tuples = keys
      .map((key) => known.map((i) => checkWire(key[i]!, sought[i]!.type, this.tx.run.runtime.engine)))
      .filter((wires): wires is string[] => !wires.includes(undefined))
    const rows = await this.tx.rows((p) => ({
      path: rootPath(
        sourceOf(p, stop(reference.target, { trashed: 'WITH' }), client('input')),
        among(
          p,
          known.map((i) => sought[i]!),
          tuples,
        ),
      ),
      terms: sought.map(valueTerm),
    }))
    return rows as Key[]
  }
}

const textOf = (key: Key) => JSON.stringify(key)

function namesNone(reference: Reference, changes: Changes): Error {
  const at = columnsOf(reference)
    .map((column) => changes.originOf(column))
    .find(Boolean)
  return codedError('NOT_FOUND', `${at} names no ${reference.target.name}.`)
}
