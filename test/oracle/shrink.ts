import { Kind, parse, print, validate, visit } from 'graphql'

const REMOVABLE = [Kind.FIELD, Kind.INLINE_FRAGMENT, Kind.ARGUMENT, Kind.DIRECTIVE, Kind.OBJECT_FIELD, Kind.OBJECT]

/**
 * Throws if `check`, which returns what is wrong with a query, finds anything. The error is about the smallest query
 * that still fails after parts are taken out one by one.
 */
export async function assertOrShrink(schema, query, check) {
  let fault = await check(query)
  if (!fault) return
  let smallest = query
  for (let index = 0; index < partsOf(parse(smallest)).length; ) {
    const candidate = without(schema, smallest, index)
    const found = candidate && (await check(candidate))
    if (found) [smallest, fault] = [candidate, found]
    else index++
  }
  throw new Error(`${smallest.replace(/\s+/g, ' ')}\n${fault}`)
}

function partsOf(document) {
  const parts = []
  visit(document, { enter: (node) => void (REMOVABLE.includes(node.kind) && parts.push(node)) })
  return parts
}

/** Undefined where what is left is no valid query. */
function without(schema, query, index) {
  const document = parse(query)
  const part = partsOf(document)[index]
  let isWhole = true
  const rest = visit(document, {
    enter: (node) => (node === part ? null : undefined),
    leave(node) {
      const lacksValue = [Kind.ARGUMENT, Kind.OBJECT_FIELD].includes(node.kind) && !node.value
      const hasEmptySortKey =
        isWhole && !lacksValue && node.kind === Kind.ARGUMENT && /^orderBy:.*(\{\s*\}|\[\])/s.test(print(node))
      if (node.selections?.length === 0 || lacksValue || hasEmptySortKey) isWhole = false
    },
  })
  return isWhole && validate(schema, rest).length === 0 ? print(rest) : undefined
}
