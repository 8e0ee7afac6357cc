import fc from 'fast-check'
import { expect, test } from 'vitest'
import { editAt, itemsOf, readAt } from '../../src/write/relations/json-text.js'

const indent = fc.constantFrom(0, 2)
const value = fc.jsonValue().map((given) => JSON.parse(JSON.stringify(given)))

test('an edit changes the value at its path, and nothing else', () => {
  const property = fc.property(
    fc.dictionary(fc.string(), value),
    fc.string(),
    value,
    indent,
    (others, key, item, spaces) => {
      fc.pre(key !== '__proto__')
      const before = { ...others, inner: { ...others } }
      const after = editAt(JSON.stringify(before, null, spaces), ['inner', key], () => JSON.stringify(item))
      expect(JSON.parse(after)).toEqual({ ...before, inner: { ...others, [key]: item } })
      expect(readAt(after, ['inner', key])).toBe(JSON.stringify(item))
    },
  )
  fc.assert(property, { seed: 1, numRuns: 200 })
})

test('the items of an array are found as texts', () => {
  const property = fc.property(fc.array(value), indent, (items, spaces) => {
    expect(itemsOf(JSON.stringify(items, null, spaces)).map((item) => JSON.parse(item))).toEqual(items)
  })
  fc.assert(property, { seed: 1, numRuns: 200 })
})
