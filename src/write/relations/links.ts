// `sync`, `detach`, `attach` and `toggle`, whatever the links are stored in.
import { badInput, quoted } from '../../errors.js'
import type { Value } from '../../model/model.js'
import { lastStop } from '../../model/relations/routes.js'
import { type Found, find, keyText, related } from '../find.js'
import type { Input, Nested } from '../rows.js'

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
  const { entity, trashed } = lastStop(relation.routes[0]!)
  const { values } = writer
  // Only what the request can see counts as linked, so `sync` leaves the links to hidden rows alone.
  const current = () => related(store, owner, key, relation, { values })

  for (const operation of ['sync', 'detach', 'attach', 'toggle']) {
    const given = input[operation] as { id: unknown; pivot?: Input | null }[] | null | undefined
    if (!given) continue
    const place = `${at}.${operation}`
    const found = await find(
      store,
      entity,
      given.map(({ id }) => id),
      place,
      { values, trashed, lock: writer.locks },
    )
    const links = new Map<string, Link>()
    for (const [i, row] of found.entries()) {
      const link = { ...row, pivot: given[i]!.pivot ?? {}, at: `${place}.${i}` }
      const earlier = links.get(keyText(row))
      if (earlier && JSON.stringify(earlier.pivot) !== JSON.stringify(link.pivot)) {
        throw badInput(`${place} names ${quoted(given[i]!.id)} twice, with different pivots.`)
      }
      if (!earlier) links.set(keyText(row), link)
    }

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
