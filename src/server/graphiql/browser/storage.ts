import type { GraphiQLProps } from 'graphiql'

/**
 * A part of the browser's storage for one set of examples. Many projects are served from the same address in turn, and
 * each should open on its own queries, not on the tabs that the last one left.
 */
export function storageFor(examples: readonly string[]): GraphiQLProps['storage'] {
  let hash = 0
  for (const character of examples.join()) hash = (Math.imul(hash, 31) + character.codePointAt(0)!) >>> 0
  const prefix = `joinery-${hash.toString(36)}:`
  try {
    const keys = () => Object.keys(localStorage).filter((key) => key.startsWith(prefix))
    return {
      length: keys().length,
      getItem: (key) => localStorage.getItem(prefix + key),
      setItem: (key, value) => localStorage.setItem(prefix + key, value),
      removeItem: (key) => localStorage.removeItem(prefix + key),
      clear() {
        for (const key of keys()) localStorage.removeItem(key)
      },
    }
  } catch {
    // The browser forbids storage.
    return { length: 0, getItem: () => null, setItem() {}, removeItem() {}, clear() {} }
  }
}
