// Links that are elements of an array in one of the two rows. That row is locked, read, edited as text and written back.
import { badInput } from '../../errors.js'
import { ELEMENT } from '../../model/entities.js'
import type { Entity, JoinSpec as RouteLink, Value } from '../../model/model.js'
import { targetOf } from '../../model/relations/routes.js'
import { canonicalValue } from '../../values/encode.js'
import { keyJson } from '../changes.js'
import { type Found, related, valuesOf } from '../find.js'
import { type Nested, setFields } from '../rows.js'
import { changesIn } from '../rules/apply.js'
import { operationOn } from '../rules/operation.js'
import { rowsByKey } from '../store.js'
import { updateOthers } from './children.js'
import { editAt, itemsOf, readAt } from './json-text.js'
import { type Link, writeLinks } from './links.js'

/** Turns an array's items into its new items. */
type Edit = (items: string[]) => string[]

export async function writeArray(nested: Nested): Promise<void> {
  const { store, owner, key, relation } = nested
  const { join, element } = relation.routes[0]!.steps[0]!.join as RouteLink & { kind: 'elements' }
  const { array, holder, pairs } = join
  const { engine } = store.tx.state.runtime
  const isOwn = holder === 'from'
  const ownValues: Value[] = [...pairs.map(([from]) => from), ...(isOwn ? [] : [join.key])]
  const own = await valuesOf(store, owner, key, ownValues)
  /** The key that the array holds for a link. */
  const encodedFor = ({ values }: Found) => (isOwn ? values : own).at(-1)

  const canonical = (encoded: string | null | undefined) =>
    typeof encoded === 'string' ? canonicalValue(encoded, join.key.type, engine) : undefined
  const keyIn = (item: string) => {
    const json = readAt(item, array.member)
    return canonical(json?.startsWith('"') ? JSON.parse(json) : json === 'null' ? undefined : json)
  }

  const write = async (entity: Entity, row: readonly string[], edits: readonly Edit[], at: string) => {
    const changes = changesIn(store)
    changes.edit(
      array.column,
      array.path,
      (old) => `[${edits.reduce((items, edit) => edit(items), itemsOf(old)).join(',')}]`,
      at,
    )
    changes.vouch([array, ...pairs.map((pair) => pair[isOwn ? 0 : 1])])
    const rows = rowsByKey(entity, [row])
    // The owner has met its own rule already.
    await (isOwn
      ? store.update(rows, changes, at)
      : updateOthers(store, operationOn(store.tx, entity, 'update', at), rows, changes, at))
  }
  const apply = async (edits: readonly (readonly [Found, Edit])[], at: string) => {
    if (edits.length === 0) return
    if (isOwn)
      return write(
        owner,
        key,
        edits.map(([, edit]) => edit),
        at,
      )
    await store.lock(
      rowsByKey(
        targetOf(relation),
        edits.map(([target]) => target.key),
      ),
    )
    for (const [target, edit] of edits) await write(targetOf(relation), target.key, [edit], at)
  }

  const attaching = (given: Link, ordered: boolean): Edit => {
    const encoded = canonical(encodedFor(given))
    if (encoded === undefined)
      throw badInput(`${given.at}: the row has no value in the column that the link refers to.`)
    if (pairs.some((_, i) => own[i] !== given.values[i]))
      throw badInput(`${given.at}: the two rows differ in the rest of their key.`)
    const pivot = changesIn(store)
    setFields(store, element.entity, given.pivot, `${given.at}.pivot`, pivot)
    const withPivot = (item: string) =>
      (pivot.assignments(new Map([[ELEMENT, item]])).get(ELEMENT)?.encoded as string | undefined) ?? item
    // The key is written last, so that no field of the pivot can point the link elsewhere.
    const keyed = (item: string) =>
      keyIn(item) === encoded ? item : editAt(item, array.member, () => keyJson(encoded, join.key.type))
    return (items) => {
      const isIt = items.map((item) => keyIn(item) === encoded)
      const present = items.filter((_, i) => isIt[i])
      const changed = (present.length > 0 ? present : ['null']).map((item) => keyed(withPivot(item)))
      if (present.length === 0 || (ordered && isOwn)) return [...items.filter((_, i) => !isIt[i]), ...changed]
      return items.map((item, i) => (isIt[i] ? changed.shift()! : item))
    }
  }

  await writeLinks(nested, {
    values: [...pairs.map(([, to]) => to), ...(isOwn ? [join.key] : [])],
    locks: !isOwn,
    async detach(targets, at) {
      await apply(
        targets.map((target) => [
          target,
          (items) => items.filter((item) => keyIn(item) !== canonical(encodedFor(target))),
        ]),
        at,
      )
      if (join.key.type.kind === 'int') return
      // The column's collation may hold spellings equal that JavaScript does not.
      const left = await related(store, owner, key, relation, { keys: targets.map((target) => target.key) })
      if (left.size > 0)
        throw badInput(`${at}: the array spells this key in another way than its row does. Write the array itself.`)
    },
    async attach(links, ordered) {
      await apply(
        links.map((given) => [given, attaching(given, ordered)]),
        nested.at,
      )
    },
  })
}
