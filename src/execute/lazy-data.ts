// A result whose JSON is at hand, and whose objects are built only if a plugin asks for them.
import type { ExecutionResult } from 'graphql'

type Data = Record<string, unknown>

const UNREAD = Symbol('unread')

interface Lazy extends Data {
  [UNREAD]: { json?: Buffer; readonly keys: readonly string[] }
}

/** The data in `json`, which is `{"data":...}`. It is parsed when a field is first used, into a copy of this result's own. */
export function lazyData(json: Buffer, keys: readonly string[]): Data {
  const unread: Lazy[typeof UNREAD] = { json, keys }
  const data: Data = Object.create(null, { [UNREAD]: { value: unread } })
  let parsed: Data | undefined
  const own = (): Data => {
    unread.json = undefined
    parsed ??= JSON.parse(json.toString()).data as Data
    return parsed
  }
  for (const key of keys) {
    const set = (value: unknown) => void Reflect.set(own(), key, value)
    Object.defineProperty(data, key, { enumerable: true, configurable: true, get: () => own()[key], set })
  }
  return data
}

/** The JSON of such a result, unless a plugin has read or changed its data. */
export function unreadJson({ data, ...rest }: ExecutionResult): Buffer | undefined {
  const unread = (data as Partial<Lazy> | null | undefined)?.[UNREAD]
  const isBare = Object.values(rest).every((value) => value === undefined || typeof value === 'function')
  if (!unread || !isBare || Object.keys(data!).length !== unread.keys.length) return undefined
  return unread.keys.every((key) => Object.getOwnPropertyDescriptor(data, key)?.get) ? unread.json : undefined
}
