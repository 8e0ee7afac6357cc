// Pseudo-columns say how a row was reached. They are read like columns, so they can be sorted and paged by.
import { BIGINT, BOOLEAN, type Column, INTEGER, type SqlType, TEXT } from '../catalog.js'
import type { Hierarchy } from '../model/model.js'

function pseudoColumn(name: string, type: SqlType, nullable = false): Column {
  return { name, type, nullable, defaulted: false, generated: true, autoIncrement: false }
}

/** The position of an element in its array, from 1. */
export const POSITION = pseudoColumn('position', INTEGER)
/** Whether a row of a symmetric junction is read with its keys swapped. */
export const MIRRORED = pseudoColumn('mirrored', INTEGER)
/** The distance from a walk's origin; negative upwards. */
export const DEPTH = pseudoColumn('depth', INTEGER)
/**
 * The keys along a path as `,token,token,`. Texts of this form sort as their paths do. A step whose PARALLEL is not 0
 * has `~PARALLEL,` behind its token.
 */
export const TRAIL = pseudoColumn('trail', TEXT)
/** How many edges with a smaller key join the same two nodes as the last edge of a trail. */
export const PARALLEL = pseudoColumn('parallel', INTEGER)
/** The row already occurs on its trail. */
export const CYCLE = pseudoColumn('cycle', BOOLEAN)
/** How many rows a path leads to. */
export const COUNTED = pseudoColumn('counted', BIGINT)

const previous = new WeakMap<Hierarchy, Column>()

/** The key of the node that a walk came from. */
export function previousColumn(hierarchy: Hierarchy): Column {
  if (!previous.has(hierarchy)) previous.set(hierarchy, pseudoColumn('previous', hierarchy.key.type, true))
  return previous.get(hierarchy)!
}
