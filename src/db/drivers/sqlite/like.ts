// SQLite refuses a pattern of more than 50,000 bytes, so long ones are matched here.

/** For each place of a part of a pattern, the characters that fit it, or undefined where any does. */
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
    // The first part is tied to the start and the last to the end. Each other one is best matched as early as it can be.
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
