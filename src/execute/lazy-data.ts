// A result whose JSON is at hand, and whose objects are built only if a plugin asks for them.

import type { ExecutionResult } from 'graphql'
import { LRUCache } from 'lru-cache'

type Data = Record<string, unknown>

const UNREAD = Symbol('unread')

interface Lazy extends Data {
  [UNREAD]: { json?: Buffer; parsed?: Data; readonly keys: readonly string[] }
}

function parsedData({ [UNREAD]: source }: Lazy): Data {
  source.parsed ??= JSON.parse(source.json!.toString()).data as Data
  source.json = undefined
  return source.parsed
}

/** Shared by all results. V8 would keep a closure of each, and its bytes, until a full garbage collection. */
const accessors = new LRUCache<string, PropertyDescriptor>({
  maxSize: 2 ** 16,
  sizeCalculation: (_, key) => key.length + 50,
  memoMethod: (key) => ({
    enumerable: true,
    configurable: true,
    get(this: Lazy) {
      return parsedData(this)[key]
    },
    set(this: Lazy, value: unknown) {
      Reflect.set(parsedData(this), key, value)
    },
  }),
})

/** The data in `json`, which is `{"data":...}`. It is parsed when a field is first used, into a copy of this result's own. */
export function lazyData(json: Buffer, keys: readonly string[]): Data {
  const data: Data = Object.create(null, { [UNREAD]: { value: { json, keys } } })
  for (const key of keys) Object.defineProperty(data, key, accessors.memo(key))
  return data
}

/** The JSON of such a result, unless a plugin has read or changed its data. */
export function unreadJson({ data, ...rest }: ExecutionResult): Buffer | undefined {
  const unread = (data as Partial<Lazy> | null | undefined)?.[UNREAD]
  const isBare = Object.values(rest).every((value) => value === undefined || typeof value === 'function')
  if (!unread || !isBare || Object.keys(data!).length !== unread.keys.length) return undefined
  return unread.keys.every((key) => Object.getOwnPropertyDescriptor(data, key)?.get) ? unread.json : undefined
}
