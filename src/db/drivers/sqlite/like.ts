// SQLite refuses a pattern of more than 50,000 bytes, so long ones are matched here.

/** A pattern's text between two `%`: for each position, the characters that match, or undefined for `_`. */
type Part = (readonly string[] | undefined)[]

/** The pattern is that of LIKE, with `!` as its escape. `check` is called now and then, and throws to stop the match. */
export function likeMatcher(pattern: string, ignoreCase: boolean, check: () => void): (text: string) => boolean {
  const parts: Part[] = [[]]
  for (const [match, escaped] of pattern.matchAll(/!(.)|./gsu)) {
    const character = escaped ?? match
    if (match === '%') parts.push([])
    else if (match === '_') parts.at(-1)!.push(undefined)
    else parts.at(-1)!.push(ignoreCase ? [character, character.toLowerCase(), character.toUpperCase()] : [character])
  }

  return (text) => {
    const characters = [...text]
    let at = 0
    // The first part is tied to the start and the last to the end. The parts between are matched as early as possible.
    return parts.every((part, i) => {
      const latest = characters.length - part.length
      if (i === parts.length - 1) at = Math.max(at, latest)
      for (; at <= (i === 0 ? Math.min(0, latest) : latest); at++) {
        if (at % 256 === 0) check()
        if (part.every((fitting, n) => !fitting || fitting.includes(characters[at + n]!))) {
          at += part.length
          return true
        }
      }
      return false
    })
  }
}
