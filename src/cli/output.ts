// Results go to stdout, and everything else to stderr, so that a result can be piped.

export function print(text: string): void {
  process.stdout.write(`${text}\n`)
}

export function tell(text: string): void {
  process.stderr.write(`${withoutPasswords(text)}\n`)
}

/** For messages that others wrote, which may repeat a URL: a driver's, a config's own, the argument parser's. */
export function withoutPasswords(text: string): string {
  return text.replace(/(:\/+[^\s:/]*:)(?![\\/])\S*@/g, '$1***@').replace(/\b(password=)[^\s&]+/gi, '$1***')
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`
}

/** Text as a SQL comment, so that an output that holds SQL can be run as it is. */
export function comment(text: string): string {
  return text.replace(/^/gm, '-- ')
}
