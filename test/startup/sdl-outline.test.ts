import { buildASTSchema, parse } from 'graphql'
import { expect, test } from 'vitest'
import { outlineOf } from '../../src/api/sdl-outline.js'

test.each([
  ['type A { x: Int  x: Int }', /can only be defined once/],
  ['input A { x: Int } extend input A { x: Int }', /can only be defined once/],
  ['enum A { X } extend enum A { X }', /can only be defined once/],
  ['type A { x(a: Int, a: Int): Int }', /can only be defined once/],
  ['type A { x: Int @deprecated @deprecated }', /only be used once/],
  ['type A { x(a: Int @skip(if: true)): Int }', /may not be used on/],
  ['enum A { X @deprecated(why: "") }', /Unknown argument/],
  ['input B { x: Int } type A { x(a: [B] = [{ x: 1, x: 2 }]): Int }', /only one input field/],
])('the outline of %s is refused, as the whole is', (sdl, message) => {
  expect(() => buildASTSchema(parse(sdl))).toThrow(message)
  expect(() => buildASTSchema(outlineOf(parse(sdl)))).toThrow(message)
})
