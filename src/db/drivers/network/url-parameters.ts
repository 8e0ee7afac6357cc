import { warn } from '../../../errors.js'

/** Clients spell one name or value in several ways, such as `sslMode`, `ssl-mode` and `ssl_mode`. */
export const normalized = (word: string) => word.toLowerCase().replace(/[-_]/g, '')

/** A URL's query string. Tracks the parameters that have been read, in order to warn of the rest. */
export class UrlParameters {
  readonly #given = new Map<string, { name: string; value: string }>()
  readonly #taken = new Set<string>()

  constructor(
    private readonly query: URLSearchParams,
    readonly label: string,
  ) {
    for (const [name, value] of query) if (value) this.#given.set(normalized(name), { name, value })
  }

  /** The value of the first of `names` that the URL has. */
  peek(...names: string[]): string | undefined {
    return this.#given.get(this.#firstOf(names))?.value
  }

  /** As `peek`, and the parameter counts as understood. */
  take(...names: string[]): string | undefined {
    this.#taken.add(this.#firstOf(names))
    return this.peek(...names)
  }

  flag(...names: string[]): boolean | undefined {
    const value = this.take(...names)
    return value === undefined ? undefined : !/^(false|0|no|off)$/i.test(value)
  }

  warnOfUnread(): void {
    // Such a word may be the tail of a password with an unescaped &, so the warning leaves the word out.
    if ([...this.query.values()].includes(''))
      warn(`A parameter without a value has no effect in the URL of ${this.label}.`)
    for (const [key, { name }] of this.#given) {
      if (!this.#taken.has(key)) warn(`The parameter "${name}" has no effect in the URL of ${this.label}.`)
    }
  }

  #firstOf(names: string[]): string {
    return names.map(normalized).find((key) => this.#given.has(key)) ?? ''
  }
}
