import type { GraphQLError } from 'graphql'
import { limitExceeded } from '../errors.js'

export function responseTooLarge(responseBytes: number): GraphQLError {
  return limitExceeded('responseBytes', responseBytes, 'The response')
}

/** Measures one response while it is built, so that one too large is refused before it fills the heap. */
export class Budget {
  #spent = 0

  constructor(private readonly responseBytes: number) {}

  get exhausted(): boolean {
    return this.#spent > this.responseBytes
  }

  spend(bytes: number): void {
    this.#spent += bytes
    if (this.#spent > this.responseBytes) throw responseTooLarge(this.responseBytes)
  }
}
