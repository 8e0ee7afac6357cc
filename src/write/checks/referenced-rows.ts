// A key that is written as a plain value is looked up before the write. Afterwards the written row itself might make a
// policy show its target, and a constraint would tell a missing row from a hidden one.

import type { Column, Table } from '../../catalog.js'
import { badInput, codedError } from '../../errors.js'
import type { Entity, Value } from '../../model/model.js'
import {
  impliedReferences,
  ownReferences,
  partsOf,
  placesOf,
  type Reference,
  soughtBy,
} from '../../model/relations/references.js'
import { columnValue } from '../../model/values.js'
import { PlanContext } from '../../plan/context.js'
import type { Filter } from '../../plan/plan.js'
import { allRows, policyFilter, rootPath } from '../../plan/rows/join-path.js'
import { among } from '../../plan/rows/operators.js'
import { and, columnTerm, not, valueTerm } from '../../plan/terms.js'
import { canonicalValue } from '../../values/encode.js'
import type { Changes } from '../changes.js'
import { zeroMarksRoots } from '../hierarchy/reads.js'
import type { Rows } from '../store.js'
import type { Transaction } from '../transaction.js'
import { type ColumnReader, columnsOf, isAmbiguous, type Key, keysOf, over } from './referenced-keys.js'

const textOf = (key: readonly (string | null | undefined)[]) => JSON.stringify(key)

/**
 * The key of a type's own to-one must name a visible row, as `connect` must. A key that another relation joins by may
 * be no foreign key at all, so it may name any row, as long as that does not make a hidden one visible.
 */
export class ReferencedRows {
  readonly #references = new Map<Entity, { own: Reference[]; implied: Reference[] }>()
  /** The keys of the rows that this write has made. A policy may show them only once it is complete. */
  readonly #made = new Map<Table, Set<string>>()
  readonly #staysHidden: { target: Entity; keys: string[][]; error: Error }[] = []
  #swayed?: Entity[]

  constructor(private readonly tx: Transaction) {}

  /** Returns the function to call once the row is inserted. */
  async beforeInsert(entity: Entity, rows: readonly Changes[]): Promise<(made: Rows) => Promise<void>> {
    const later = new Map<Reference, number[]>()
    // Rows that know the same parts of a key share a look-up.
    const lookups = new Map<string, { reference: Reference; mustBeVisible: boolean; keys: Key[] }>()
    const references: Reference[] = []
    for (const [i, changes] of rows.entries()) {
      for (const [reference, isOwn] of this.#touched(entity, changes)) {
        const encodedRow = over(changes.assignments(), ({ defaulted, generated }) =>
          defaulted || generated || entity.table.triggers?.includes('insert') ? undefined : null,
        )
        const known = columnsOf(reference).map((column) => encodedRow(column) !== undefined)
        const isKnown = !known.includes(false)
        if (!references.includes(reference)) references.push(reference)
        const label = `${references.indexOf(reference)} ${known}`
        if (!lookups.has(label)) lookups.set(label, { reference, mustBeVisible: isOwn && isKnown, keys: [] })
        for (const key of keysOf(reference, encodedRow)) lookups.get(label)!.keys.push(key)
        if (isOwn && !isKnown) later.set(reference, [...(later.get(reference) ?? []), i])
      }
    }
    for (const { reference, mustBeVisible, keys } of lookups.values())
      await this.#check(reference, mustBeVisible, keys, rows[0]!)
    return async (made) => {
      const known = this.#made.get(entity.table) ?? new Set<string>()
      this.#made.set(entity.table, known)
      for (const key of made.keys) known.add(textOf(key))
      for (const [reference, positions] of later) {
        const stored = await this.#read({ ...made, keys: positions.map((i) => made.keys[i]!) }, columnsOf(reference))
        const keys = stored.flatMap((row) => keysOf(reference, (column) => row.get(column)))
        await this.#check(reference, true, keys, rows[0]!)
      }
    }
  }

  /** A key that stays as it is may go on naming a hidden row, unless the input gives a to-one's whole key. */
  async beforeUpdate(rows: Rows, changes: Changes): Promise<void> {
    for (const [reference, isOwn] of this.#touched(rows.entity, changes)) {
      const columns = columnsOf(reference)
      const isGiven =
        reference.pairs.every(([from]) => from.kind === 'column') &&
        columns.every((column) => changes.encodedOf(column) !== undefined) &&
        changes.edited.length === 0
      const present = isOwn && isGiven ? [new Map()] : await this.#read(rows, [...columns, ...changes.edited])
      const added = present.flatMap((row) => {
        const before: ColumnReader = (column) => row.get(column) ?? null
        const kept = new Set(keysOf(reference, before).map(textOf))
        return keysOf(reference, over(changes.assignments(row), before)).filter((key) => !kept.has(textOf(key)))
      })
      await this.#check(reference, isOwn, added, changes)
    }
  }

  async finish(): Promise<void> {
    for (const { target, keys, error } of this.#staysHidden.splice(0)) {
      if ((await this.#find(target, target.key.map(columnValue), keys, true, [])).length > 0) throw error
    }
  }

  /** The references to a type with a policy that these changes write to, other than through a row that was found. */
  #touched(entity: Entity, changes: Changes): [Reference, isOwn: boolean][] {
    if (!this.#references.has(entity)) this.#references.set(entity, this.#referencesOf(entity))
    const { own, implied } = this.#references.get(entity)!
    for (const reference of [...own, ...implied]) refuseAmbiguous(reference, changes)
    return [...own, ...implied]
      .filter(
        (one) => columnsOf(one).some((column) => changes.columns.includes(column)) && !changes.isVouched(placesOf(one)),
      )
      .map((one) => [one, own.includes(one)])
  }

  #referencesOf(entity: Entity): { own: Reference[]; implied: Reference[] } {
    const { runtime, access } = this.tx.state
    const { model } = runtime
    // Planning a policy also infers the relations that only it names. A policy that joins no table cannot be affected
    // by a written row.
    this.#swayed ??= model.allEntities.filter((one) => {
      try {
        return one.policy && joins(policyFilter(new PlanContext(runtime.engine, runtime.limits, access), one))
      } catch {
        return false
      }
    })
    const swayed = this.#swayed
    const own = ownReferences(entity).filter(({ target }) => target.policy)
    const implied = swayed.length > 0 ? impliedReferences(entity.table, model.knownRelations(), own) : []
    return { own, implied: implied.filter(({ target }) => swayed.includes(target)) }
  }

  async #check(reference: Reference, mustBeVisible: boolean, keys: readonly Key[], changes: Changes): Promise<void> {
    if (keys.length === 0) return
    const { target, holder, pairs } = reference
    const isZero = keys.every(([encoded]) => encoded === '0')
    if (
      isZero &&
      (await zeroMarksRoots(
        this.tx,
        holder,
        pairs.map(([from]) => from),
      ))
    )
      return
    const at =
      columnsOf(reference)
        .map((column) => changes.originOf(column))
        .find(Boolean) ?? 'The input'
    const namesNone = () => codedError('NOT_FOUND', `${at} names no ${target.name}.`)
    const sought = soughtBy(reference)
    const isKnown = (_: unknown, i: number) => keys[0]![i] !== undefined
    const find = (some: readonly Key[], visible: boolean, wanted: readonly Value[]) =>
      this.#find(
        target,
        sought.filter(isKnown),
        some.map((key) => key.filter(isKnown) as string[]),
        visible,
        wanted,
      )
    const hidden = (some: readonly Key[]) => find(some, false, target.key.map(columnValue))
    const isMade = (key: string[]) => this.#made.get(target.table)?.has(textOf(key))

    const distinct = [...new Map(keys.map((key) => [textOf(key), key])).values()]
    if (!mustBeVisible) {
      const others = target.key.length > 0 ? (await hidden(distinct)).filter((key) => !isMade(key)) : []
      if (others.length > 0) this.#staysHidden.push({ target, keys: others, error: namesNone() })
      return
    }
    const visible = new Set((await find(distinct, true, sought)).map(textOf))
    for (const key of distinct.filter((one) => !visible.has(textOf(one)))) {
      // The row may spell its key in another way.
      const isVisible = visible.size > 0 && (await find([key], true, [])).length > 0
      if (!isVisible && !(await hidden([key])).some(isMade)) throw namesNone()
    }
  }

  /** The `wanted` values of the visible, or the hidden, rows whose values `by` are one of the tuples. */
  async #find(
    target: Entity,
    by: readonly Value[],
    tuples: readonly string[][],
    visible: boolean,
    wanted: readonly Value[],
  ): Promise<string[][]> {
    const encodedRow = tuples
      .map((tuple) => tuple.map((text, i) => canonicalValue(text, by[i]!.type, this.tx.state.runtime.engine)))
      .filter((tuple): tuple is string[] => !tuple.includes(undefined))
    const rows = await this.tx.rows((p) => {
      const policy = policyFilter(p, target)
      const filter = and(among(p, by, encodedRow), visible ? policy : not(policy))
      return { path: rootPath(allRows(target), filter), terms: wanted.map(valueTerm) }
    })
    return rows as string[][]
  }

  async #read({ entity, by, keys }: Rows, columns: readonly Column[]): Promise<Map<Column, string | null>[]> {
    const rows = await this.tx.rows((p) => ({
      path: rootPath(allRows(entity), among(p, by.map(columnValue), keys)),
      terms: columns.map(columnTerm),
    }))
    return rows.map((row) => new Map(columns.map((column, i) => [column, row[i]!])))
  }
}

function refuseAmbiguous(reference: Reference, changes: Changes): void {
  for (const column of partsOf(reference).flatMap((part) => ('path' in part ? part.column : []))) {
    const encoded = changes.encodedOf(column)
    if (typeof encoded === 'string' && isAmbiguous(encoded)) {
      throw badInput(
        `${changes.originOf(column)} may name a ${reference.target.name}, so it must be valid JSON that repeats no name.`,
      )
    }
  }
}

function joins(filter: Filter): boolean {
  if ('of' in filter) return [filter.of].flat().some(joins)
  const value = 'value' in filter ? filter.value : 'term' in filter && filter.term.kind === 'value' && filter.term.value
  // The user's SQL may read any table.
  if (value) return value.kind === 'planned'
  return filter.kind === 'exists' || 'term' in filter
}
