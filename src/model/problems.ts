import type { ASTNode } from 'graphql'
import { configFile } from '../config/define.js'
import { readText } from '../config/read-text.js'
import { displayPath } from '../config/sdl-files.js'
import { messageOf, SetupError } from '../errors.js'

/** A node of the SDL, or a path of keys in the config. */
export type Place = ASTNode | readonly string[]

/** Thrown where a mistake is found, and recorded by the `attempt` that knows its place. */
export class Mistake extends Error {}

/** Thrown by what depends on a mistake that is already recorded. */
export class Consequence extends Error {}

/** Collects mapping errors, so that all of them are reported at once. */
export class Problems {
  readonly #messages = new Set<string>()
  /** What works, but not as one would expect. */
  readonly warnings: string[] = []
  readonly #file?: string
  #text?: string

  constructor(config: object) {
    this.#file = configFile(config)
  }

  add(place: Place, message: string): void {
    this.#messages.add(this.#located(place, message))
  }

  warn(place: Place, message: string): void {
    this.warnings.push(this.#located(place, message))
  }

  /** Runs `work`, and records its Mistake at `place`. */
  attempt<T>(place: Place, subject: string, work: () => T): T | undefined {
    try {
      return work()
    } catch (error) {
      if (error instanceof Mistake) this.add(place, `${subject}${messageOf(error)}`)
      else if (!(error instanceof Consequence)) throw error
      return undefined
    }
  }

  throwIfAny(): void {
    const messages = [...this.#messages]
    if (messages.length === 1) throw new SetupError(messages[0])
    if (messages.length > 1) throw new SetupError(`${messages.length} mistakes:\n  ${messages.join('\n  ')}`)
  }

  #located(place: Place, message: string): string {
    return isPath(place) ? this.#inConfig(place, message) : `${sdlPosition(place)}${message}`
  }

  #inConfig(path: readonly string[], message: string): string {
    const position = this.#file ? `${displayPath(this.#file)}:${this.#lineOf(path)}: ` : ''
    return `${position}${path.join('.') || 'The config'}${/^[a-z]/.test(message) ? '' : ':'} ${message}`
  }

  /** A config is a program, so this is a search: for each key in turn, its first use after the key before it. */
  #lineOf(path: readonly string[]): number {
    try {
      this.#text ??= readText(this.#file!)
    } catch {
      return 1
    }
    let offset = 0
    for (const key of path) {
      const pattern = new RegExp(`(?<![\\w$])${key.replace(/\W/g, '\\$&')}['"]?\\s*[:(]`, 'g')
      pattern.lastIndex = offset
      offset = pattern.exec(this.#text)?.index ?? offset
    }
    return this.#text.slice(0, offset).split('\n').length
  }
}

function isPath(place: Place): place is readonly string[] {
  return Array.isArray(place)
}

function sdlPosition(node: ASTNode): string {
  // A definition's own location starts at its description.
  const loc = ('name' in node && node.name?.loc) || node.loc
  return loc ? `${loc.source.name}:${loc.startToken.line}: ` : ''
}
