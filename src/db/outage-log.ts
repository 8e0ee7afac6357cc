const WINDOW_MS = 60_000
const LINES_PER_WINDOW = 10

/** Gives a function that logs to stderr, each line at most once a minute: an outage fails every request alike. */
export function outageLog(): (line: string) => void {
  const logged = new Set<string>()
  let windowStart = 0
  return (line) => {
    if (Date.now() - windowStart >= WINDOW_MS) {
      windowStart = Date.now()
      logged.clear()
    }
    if (logged.has(line) || logged.size === LINES_PER_WINDOW) return
    logged.add(line)
    console.error(`joinery: ${line}`)
  }
}
