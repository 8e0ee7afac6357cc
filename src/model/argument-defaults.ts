import { type GraphQLSchema, getArgumentValues, isObjectType, isRequiredArgument, Kind } from 'graphql'
import { PerRequest } from './model.js'
import { type Sdl, sdlField } from './sdl.js'

/** The default arguments of the config's per-request functions. Only the finished schema can coerce them. */
export class ArgumentDefaults {
  readonly #pending: { type: string; field: string; args: Record<string, unknown> }[] = []

  constructor(private readonly sdl: Sdl) {}

  get isEmpty(): boolean {
    return this.#pending.length === 0
  }

  /** Its `args` are empty until `fillFrom` is called. */
  perRequest<Call>(type: string, field: string, call: Call): PerRequest<Call> {
    const args = {}
    this.#pending.push({ type, field, args })
    const declared = sdlField(this.sdl, type, field)?.arguments ?? []
    const hasDefaults = declared.every((arg) => arg.defaultValue || arg.type.kind !== Kind.NON_NULL_TYPE)
    return new PerRequest(call, args, hasDefaults)
  }

  fillFrom(schema: GraphQLSchema): void {
    for (const { type, field, args } of this.#pending) {
      const owner = schema.getType(type)
      const definition = isObjectType(owner) ? owner.getFields()[field] : undefined
      if (!definition) continue
      const optional = { ...definition, args: definition.args.filter((arg) => !isRequiredArgument(arg)) }
      Object.assign(
        args,
        getArgumentValues(optional as never, { kind: Kind.FIELD, name: { kind: Kind.NAME, value: field } }),
      )
    }
  }
}
