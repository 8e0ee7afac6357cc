/** ` Did you mean "a" or "b"?` for the names nearest to a misspelt one, or nothing when none is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const near = rank(name, known).filter(({ distance }) => distance <= Math.max(2, Math.floor(name.length * 0.4)))
  return near.length > 0 ? ` Did you mean ${list(near, ' or ')}?` : ''
}

/** Like `didYouMean`, but names the nearest ones however far they are. */
export function nearestNames(name: string, known: Iterable<string>): string {
  const names = [...known]
  if (names.length === 0) return ''
  return didYouMean(name, names) || ` The nearest names are ${list(rank(name, names), ', ')}.`
}

interface Ranked {
  name: string
  distance: number
}

function list(ranked: Ranked[], separator: string): string {
  return ranked
    .slice(0, 3)
    .map(({ name }) => `"${name}"`)
    .join(separator)
}

function rank(name: string, known: Iterable<string>): Ranked[] {
  const bare = (text: string) => text.toLowerCase().replace(/[_\s]/g, '')
  return [...new Set(known)]
    .map((candidate) => ({ name: candidate, distance: editDistance(bare(name), bare(candidate)) }))
    .sort((a, b) => a.distance - b.distance)
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, i) => i)
  for (let i = 1; i <= a.length; i++) {
    const current = [i]
    for (let j = 1; j <= b.length; j++) {
      current[j] = Math.min(previous[j]! + 1, current[j - 1]! + 1, previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1))
    }
    previous = current
  }
  return previous[b.length]!
}
