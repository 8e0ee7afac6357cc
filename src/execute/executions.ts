import type { RequestState } from './request-state.js'

/** Finds a request's state by an object that its execution has of its own. */
export class Executions {
  readonly #key = Symbol('joinery')
  readonly #foreign = new WeakMap<object, RequestState>()

  get(key: unknown): RequestState | undefined {
    const isOwn = typeof key === 'object' && key !== null && Object.hasOwn(key, this.#key)
    return isOwn ? (key as Record<symbol, RequestState>)[this.#key] : this.#foreign.get(key as object)
  }

  /** For a root value that Joinery has made. In a WeakMap, the request would stay until a full garbage collection. */
  attach<Root extends object>(rootValue: Root, state: RequestState): Root {
    return Object.defineProperty(rootValue, this.#key, { value: state })
  }

  /** For an object of another server's. */
  set(key: object, state: RequestState): void {
    this.#foreign.set(key, state)
  }
}
