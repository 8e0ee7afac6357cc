// `sync`, `detach`, `attach` and `toggle`, whatever the links are stored in.

import { badInput, quoted } from '../../errors.js'
import type { Relation, Value } from '../../model/model.js'
import { lastStop } from '../../model/relations/routes.js'
import { type Found, find, keyText, related, valuesOf } from '../find.js'
import type { Input, Nested } from '../rows.js'
import type { Store } from '../store.js'
import { lookUp } from '../upsert.js'

export interface Link extends Found {
  readonly pivot: Input
  readonly at: string
}

export interface LinkWriter {
  /** The values of a target that a link stores. */
  readonly values: readonly Value[]
  /** Set where the targets themselves are written, and so must be locked. */
  readonly locks?: boolean
  /** A link that exists only has its pivot changed. With `ordered` the links end up in this order. */
  attach(links: readonly Link[], ordered: boolean): Promise<void>
  detach(targets: readonly Found[], at: string): Promise<void>
}

export async function writeLinks(
  { store, owner, key, relation, input, at }: Nested,
  writer: LinkWriter,
): Promise<void> {
  const { values } = writer
  // Only what the request can see counts as linked, so `sync` leaves the links to hidden rows alone.
  const current = () => related(store, owner, key, relation, { values })

  for (const operation of ['sync', 'detach', 'attach', 'toggle']) {
    const all = input[operation] as GivenLink[] | null | undefined
    if (!all) continue
    const place = `${at}.${operation}`
    const links = await linksOf(store, relation, all, place, writer, operation !== 'detach')
    const named = [...links.values()]
    const linked = operation === 'attach' ? new Map<string, Found>() : await current()
    const leaving = [...linked.values()].filter((row) => links.has(keyText(row)) === (operation !== 'sync'))
    if (leaving.length > 0) await writer.detach(leaving, place)
    if (operation === 'detach') continue
    await writer.attach(
      operation === 'toggle' ? named.filter((link) => !linked.has(keyText(link))) : named,
      operation === 'sync',
    )
  }
}

interface GivenLink {
  readonly id?: unknown
  readonly firstOrCreate?: Input | null
  readonly pivot?: Input | null
}

/** The rows that a list names, each once, by their `keyText`. */
async function linksOf(
  store: Store,
  relation: Relation,
  all: readonly GivenLink[],
  place: string,
  { values, locks }: LinkWriter,
  creates: boolean,
): Promise<Map<string, Link>> {
  const { entity, trashed } = lastStop(relation.routes[0]!)
  const given: { id: unknown; pivot?: Input | null; at: string }[] = []
  const made = new Map<number, Found>()
  for (const [i, { id, pivot, firstOrCreate: row }] of all.entries()) {
    if ((id === undefined || id === null) === !row) throw badInput(`${place}.${i} takes either id or firstOrCreate.`)
    if (!row) {
      given.push({ id, pivot, at: `${place}.${i}` })
      continue
    }
    const lookup = await lookUp(store, entity, row, `${place}.${i}.firstOrCreate`, { lock: locks })
    // A row that does not exist is not linked.
    const key = lookup.key ?? (creates ? await lookup.create() : undefined)
    if (!key) continue
    made.set(given.length, { key, values: await valuesOf(store, entity, key, values) })
    given.push({ id: row, pivot, at: `${place}.${i}` })
  }
  const ids = given.filter((_, i) => !made.has(i)).map(({ id }) => id)
  const byId = (await find(store, entity, ids, place, { values, trashed, lock: locks })).values()
  const found = given.map((_, i) => made.get(i) ?? byId.next().value!)
  const links = new Map<string, Link>()
  for (const [i, row] of found.entries()) {
    const link = { ...row, pivot: given[i]!.pivot ?? {}, at: given[i]!.at }
    const earlier = links.get(keyText(row))
    if (earlier && JSON.stringify(earlier.pivot) !== JSON.stringify(link.pivot)) {
      throw badInput(`${place} names ${quoted(given[i]!.id)} twice, with different pivots.`)
    }
    if (!earlier) links.set(keyText(row), link)
  }
  return links
}
