// Relay's global ids: unpadded base64url of `Type:key`. Clients store them, so the format must not change.

export function toGlobalId(type: string, key: unknown): string {
  return Buffer.from(`${type}:${key}`).toString('base64url')
}

/** Undefined for anything that `toGlobalId` would not write. */
export function parseGlobalId(id: unknown): { type: string; key: string } | undefined {
  if (typeof id !== 'string') return undefined
  const text = Buffer.from(id, 'base64url').toString()
  const colon = text.indexOf(':')
  const isCanonical = colon > 0 && Buffer.from(text).toString('base64url') === id
  return isCanonical ? { type: text.slice(0, colon), key: text.slice(colon + 1) } : undefined
}

/** Stands for a malformed id, or one of another type. No column can hold it, so it equals no row. */
export const NO_KEY = Object.freeze({})

export function keyOfGlobalId(type: string, id: unknown): unknown {
  if (id === null || id === undefined) return id
  const parsed = parseGlobalId(id)
  return parsed?.type === type ? parsed.key : NO_KEY
}
