import type { FieldNode } from 'graphql'
import type { Entity } from '../model/model.js'
import type { ObjectShape, Output } from '../plan/shape.js'

/** What all objects of one shape have in common. */
export interface FetchedLayout {
  readonly shape: ObjectShape
  readonly positions: ReadonlyMap<FieldNode, number>
}

/**
 * An object that a statement fetched, as resolvers see it: its columns are its properties. The rest is private, so that
 * `{ ...row, id: other }` does not take along what belongs to the first row.
 */
export class Fetched {
  readonly #layout: FetchedLayout
  readonly #values: readonly unknown[]
  readonly #key?: readonly unknown[]
  readonly #stored?: Record<string, unknown>

  constructor(
    layout: FetchedLayout,
    values: readonly unknown[],
    key?: readonly unknown[],
    stored?: Record<string, unknown>,
  ) {
    this.#layout = layout
    this.#values = values
    this.#key = key
    this.#stored = stored
  }

  /** The value that was fetched for a field of the document, which may be an Error. */
  static field(parent: unknown, node: FieldNode): { output: Output; value: unknown } | undefined {
    if (!(parent instanceof Fetched)) return undefined
    const position = parent.#layout.positions.get(node)
    return position === undefined
      ? undefined
      : { output: parent.#layout.shape.outputs[position]!, value: parent.#values[position] }
  }

  /** The values that `showWhen` may hide and a resolver needs. */
  static stored(value: unknown): Record<string, unknown> | undefined {
    return value instanceof Fetched ? value.#stored : undefined
  }

  static typeName(value: unknown): string | undefined {
    return value instanceof Fetched ? value.#layout.shape.type.name : undefined
  }

  static row(value: unknown): { entity: Entity; key?: readonly unknown[] } | undefined {
    const entity = value instanceof Fetched ? value.#layout.shape.row?.entity : undefined
    return entity && { entity, key: (value as Fetched).#key }
  }
}
