// A write must leave its rows where the type's policy shows them, and where its own operation's policy holds.

import { columnValue } from '../../model/values.js'
import { allRows, rootPath } from '../../plan/rows/join-path.js'
import { among } from '../../plan/rows/operators.js'
import { and, columnTerm, not, TRUE } from '../../plan/terms.js'
import { groupBy } from '../../util/group-by.js'
import { type Operation, writtenFilter } from '../rules/operation.js'
import type { Rows } from '../store.js'
import type { Transaction } from '../transaction.js'
import { wouldBeHidden } from './hidden-conflict.js'

export interface Written extends Rows {
  readonly at: string
  readonly under?: Operation
}

/** One statement for each type and operation. */
export async function requireStillAllowed(tx: Transaction, written: readonly Written[]): Promise<void> {
  const groups = groupBy(written, ({ entity, by, under }) =>
    JSON.stringify([
      entity.id,
      by.map(({ name }) => name),
      under?.rule && [under.entity.id, under.kind, under.trusted],
    ]),
  )
  for (const group of groups.values()) {
    const { entity, by, under } = group[0]!
    const keys = group.flatMap((rows) => rows.keys)
    if (keys.length === 0 || writtenFilter(tx.planning(), entity, under) === TRUE) continue
    const [refused] = await tx.rows((p) => ({
      path: rootPath(allRows(entity), and(among(p, by.map(columnValue), keys), not(writtenFilter(p, entity, under)))),
      terms: by.map(columnTerm),
      limit: 1,
    }))
    const isRefused = (key: readonly string[]) => key.every((part, i) => part === refused![i])
    if (refused) throw wouldBeHidden(group.find((rows) => rows.keys.some(isRefused)) ?? group[0]!)
  }
}
