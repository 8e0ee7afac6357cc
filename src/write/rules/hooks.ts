// A rule's `before` and `after`.
import { withJoinery } from '../../execute/context.js'
import type { WriteRule } from '../../model/model.js'
import { storedRows } from '../find.js'
import { withHandle } from '../handle.js'
import type { Input } from '../rows.js'
import type { Rows, Store } from '../store.js'
import type { Operation } from './operation.js'

type Row = Record<string, unknown>

export function hasHooks({ rule }: Operation): boolean {
  return Boolean(rule?.before ?? rule?.after)
}

/** The column fields of one row. Undefined if a hook or a cascade has deleted it. */
export async function rowFor({ tx }: Store, { entity }: Operation, row: Rows): Promise<Row | undefined> {
  return (await storedRows(tx, { ...row, entity }))[0]?.[1]
}

export async function callHook(
  { tx }: Store,
  hook: WriteRule['before'],
  input: Input,
  row: Row | undefined,
): Promise<void> {
  if (!hook) return
  const context = withJoinery(tx.state.runtime, tx.state.context)
  await withHandle(tx, (handle) => hook({ input, row: row!, context, tx: handle }))
}

/** Reads the row now, and has `after` called once the policies have been checked. */
export async function deferAfter(store: Store, operation: Operation, input: Input, row: Rows): Promise<void> {
  const after = operation.rule?.after
  const written = after && (await rowFor(store, operation, row))
  if (!written) return
  store.defer(async () => {
    // Its path is stored only by then.
    const latest = operation.entity.hierarchy?.path && (await rowFor(store, operation, row))
    await callHook(store, after, input, latest ?? written)
  })
}
