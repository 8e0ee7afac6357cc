// A foreign key that is written as a plain field may no more name a hidden row than `connect` may.
import { codedError } from '../errors.js'
import type { Entity, Route, Value } from '../model/model.js'
import { lastStop, stop } from '../model/routes.js'
import { columnOf, columnValue } from '../model/values.js'
import { pairsOf } from '../model/writable.js'
import { among } from '../plan/operators.js'
import { pathOf, rootPath, sourceOf, wholeTable } from '../plan/path.js'
import { client } from '../plan/planning.js'
import { and, isNull, not, TRUE, valueTerm } from '../plan/terms.js'
import type { Changes } from './changes.js'
import type { Input } from './rows.js'
import type { Rows, Store } from './store.js'

/**
 * A key that the input gives whole is checked at once, so that a hidden row fails as a missing one does, and not by a
 * constraint. The function that is returned checks the others, once the rows are written.
 */
export async function checkKeyFields(
  store: Store,
  owner: Entity,
  input: Input,
  at: string,
  changes: Changes,
): Promise<(keys: Rows['keys']) => Promise<void>> {
  const later: [Route, string][] = []
  const routes = [...owner.relations.values()].flatMap(({ writable, routes }) => (writable === 'owner' ? routes : []))
  for (const route of routes.filter((one) => lastStop(one).entity.policy)) {
    const pairs = pairsOf(route)
    const { constants } = route.from
    const field = Object.keys(input).find((name) =>
      [...pairs, ...constants].some(([part]) => overlaps(owner.fields.get(name)?.stored, part)),
    )
    if (field === undefined) continue
    const wireOf = (value: Value) => (value.kind === 'column' ? changes.wireOf(value.column) : undefined)
    const wires = pairs.map(([from]) => wireOf(from))
    if (wires.some((wire) => typeof wire !== 'string') || constants.some(([value, text]) => wireOf(value) !== text)) {
      if (!wires.includes(null)) later.push([route, `${at}.${field}`])
      continue
    }
    const rows = await store.tx.rows((p) => ({
      path: rootPath(
        sourceOf(p, targetStop(route), client(at)),
        among(
          p,
          pairs.map(([, to]) => to),
          [wires as string[]],
        ),
      ),
      terms: [],
      limit: 1,
    }))
    if (rows.length === 0) throw namesNone(route, changes.originOf(columnOf(pairs[0]![0])!)!)
  }
  return async (keys) => {
    for (const [route, place] of later) if (await dangles(store, owner, keys, route, at)) throw namesNone(route, place)
  }
}

async function dangles(store: Store, owner: Entity, keys: Rows['keys'], route: Route, at: string): Promise<boolean> {
  const rows = await store.tx.rows((p) => {
    const { guard, hops } = pathOf(
      p,
      { ...route, steps: [{ link: route.steps[0]!.link, to: targetStop(route) }] },
      client(at),
    )
    const filter = and(
      among(p, owner.key.map(columnValue), keys),
      guard,
      ...pairsOf(route).map(([from]) => not(isNull(valueTerm(from)))),
      not({ kind: 'exists', path: { guard: TRUE, hops, dedupe: false, where: TRUE } }),
    )
    return { path: rootPath(wholeTable(owner), filter), terms: [], limit: 1 }
  })
  return rows.length > 0
}

const targetStop = (route: Route) => stop(lastStop(route).entity, { trashed: 'WITH' })

function namesNone(route: Route, at: string): Error {
  return codedError('NOT_FOUND', `${at} names no ${lastStop(route).entity.name}.`)
}

/** Whether writing one value changes another: it is the same, or the JSON around it. */
function overlaps(written: Value | undefined, read: Value): boolean {
  if (!written || columnOf(written) !== columnOf(read)) return false
  return written.kind !== 'path' || read.kind !== 'path' || written.path.every((key, i) => key === read.path[i])
}
