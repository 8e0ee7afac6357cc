import { type DefinitionNode, Kind } from 'graphql'
import type { Entity, Model } from '../model/model.js'
import { sdlField } from '../model/sdl.js'
import { ADDED_SCALARS } from '../values/scalars.js'
import { type Body, definition, nameNode } from './ast.js'
import type { Bindings } from './bindings.js'

/** The generated types. Each is built when it is first referred to, so the schema holds none that is unused. */
export class Generated {
  readonly definitions: DefinitionNode[] = []
  readonly #names = new Map<string, string>()
  readonly #taken: Set<string>
  readonly #queue: (() => void)[] = []
  readonly #memos = new Map<string, unknown>()

  constructor(
    readonly model: Model,
    readonly bindings: Bindings,
    /** Starts the names of the types that are generated for a federation entity. */
    private readonly prefix = '',
  ) {
    this.#taken = new Set([...model.sdl.kinds.keys(), ...ADDED_SCALARS])
  }

  /**
   * The name of the type `subject + suffix`. Where the user has a type of that name, such as `UserGroup`, the generated
   * one gets an underscore at its end.
   */
  type(subject: string, suffix: string, build: () => Body): string {
    const key = `${subject} ${suffix}`
    let name = this.#names.get(key)
    if (name === undefined) {
      name = (this.model.entityKeys.has(subject) ? this.prefix : '') + subject + suffix
      while (this.#taken.has(name)) name += '_'
      this.#taken.add(name)
      this.#names.set(key, name)
      // Deferred, because types refer to each other in chains as long as the schema is large.
      this.#queue.push(() => this.#define(name!, build()))
    }
    return name
  }

  /** One of Joinery's scalars, or any other type, by its name. */
  scalar(name: string): string {
    if (ADDED_SCALARS.includes(name) && !this.model.sdl.kinds.has(name)) {
      this.memo(`scalar ${name}`, () =>
        this.definitions.push({ kind: Kind.SCALAR_TYPE_DEFINITION, name: nameNode(name) }),
      )
    }
    return name
  }

  memo<T>(key: string, make: () => T): T {
    if (!this.#memos.has(key)) this.#memos.set(key, make())
    return this.#memos.get(key) as T
  }

  /** What the SDL says of a field. */
  describe(entity: Entity, field: string): string | undefined {
    return sdlField(this.model.sdl, entity.name, field)?.description?.value
  }

  /** Builds every type that has been referred to. */
  finish(): void {
    for (const build of this.#queue) build()
    this.#queue.length = 0
  }

  #define(name: string, body: Body): void {
    this.definitions.push(definition(name, body))
    if ('fields' in body) for (const field of body.fields) this.bindings.add(name, field.name.value, { kind: 'part' })
  }
}
