// The TypeScript types of the values that resolvers get.
import {
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLSchema,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isRequiredInputField,
} from 'graphql'
import type { Config } from '../../config/types.js'
import { resolversOf } from '../../model/resolvers.js'
import { ADDED_SCALARS } from '../../values/scalars.js'
import { literal, objectOf, unionOf } from './syntax.js'

const SCALARS = new Map([
  ...['ID', 'String', ...ADDED_SCALARS].map((name) => [name, 'string'] as const),
  ['Int', 'number'],
  ['Float', 'number'],
  ['Boolean', 'boolean'],
  ['JSON', 'any'],
])

export class ValueTypes {
  /** The input types that arguments have led to. They are members of one interface, since they may be recursive. */
  readonly inputs = new Map<string, string>()

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly config: Config,
  ) {}

  /** A scalar or an enum. The config's resolvers may give either any values. */
  leaf(name: string): string {
    if (resolversOf(this.config, name)) return 'any'
    const type = this.schema.getType(name)
    return isEnumType(type) ? unionOf(type.getValues().map((value) => value.name)) : (SCALARS.get(name) ?? 'any')
  }

  /** A field's arguments, or an input type's fields. One that has a default is always there. */
  object(members: readonly GraphQLInputField[]): string {
    return objectOf(
      members.map((member) => {
        const isPresent = isRequiredInputField(member) || member.astNode?.defaultValue !== undefined
        return [member.name, this.#input(member.type), isPresent ? '' : '?']
      }),
    )
  }

  #input(type: GraphQLInputType): string {
    return isNonNullType(type) ? this.#present(type.ofType) : `${this.#present(type)} | null`
  }

  #present(type: GraphQLInputType): string {
    if (isListType(type)) return `Array<${this.#input(type.ofType)}>`
    if (!isInputObjectType(type)) return this.leaf(String(type))
    if (!this.inputs.has(type.name)) {
      this.inputs.set(type.name, '')
      this.inputs.set(type.name, this.object(Object.values(type.getFields())))
    }
    return `Inputs[${literal(type.name)}]`
  }
}
