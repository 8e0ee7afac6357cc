// Answers, and their comparison.
const shown = (value) => (JSON.stringify(value) ?? 'nothing').slice(0, 200)

/** The response's text, written as Yoga writes it. */
export async function respond(server, request) {
  const result = await server.execute(request)
  if (result.errors) throw new Error(result.errors[0].message, { cause: result.errors[0] })
  return result.stringify ? result.stringify(result) : JSON.stringify(result)
}

export const dataOf = async (server, request) => JSON.parse(await respond(server, request)).data

/** Throws at the first difference, and names its place. The order of an object's keys does not count. */
export function assertSame(actual, expected, place = 'data') {
  if (actual === expected) return
  const areObjects = [actual, expected].every((value) => typeof value === 'object' && value !== null)
  if (!areObjects || Array.isArray(actual) !== Array.isArray(expected)) {
    throw new Error(`Wrong answer at ${place}: ${shown(actual)} in place of ${shown(expected)}`)
  }
  if (Array.isArray(actual)) assertSame(actual.length, expected.length, `${place}.length`)
  for (const key of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
    assertSame(actual[key], expected[key], `${place}.${key}`)
  }
}
