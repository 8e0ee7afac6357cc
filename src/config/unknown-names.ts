// TypeScript reports no excess property in what a callback returns, so a policy could misspell one column of two.
// These types compare the config, as it is inferred, with what is expected.
import type { Expression } from 'kysely'
import type { Recursive } from './declared.js'

type Callback = (...parameters: never[]) => unknown
type Returned<Value> = Value extends (...parameters: never[]) => infer Result ? Awaited<Result> : never
type Items<Value> = Value extends readonly (infer Item)[] ? Item : never
type Records<Value> = Exclude<Extract<Value, object>, Callback | readonly unknown[]>
type AnyKey<Union> = Union extends unknown ? keyof Union : never
type AnyValue<Union, Key> = Union extends unknown ? (Key extends keyof Union ? Union[Key] : never) : never
/** A relation is checked by the helper that makes it. */
type Opaque = Expression<unknown> | { kind: string; options: object }

/** The path of each key of `Given` that `Expected` lacks. */
export type UnknownNames<Given, Expected, Path extends string> = unknown extends Given | Expected
  ? never
  : Given extends Callback
    ? UnknownNames<Returned<Given>, Returned<Expected>, Path>
    : Given extends readonly unknown[]
      ? UnknownNames<Given[number], Items<Expected>, Path>
      : Given extends Opaque
        ? never
        : Given extends object
          ? UnknownKeys<Given, Records<Expected>, Path>
          : never

type UnknownKeys<Given, Expected, Path extends string> = string extends keyof Given
  ? never
  : {
      [Key in keyof Given & string]: Key extends AnyKey<Expected>
        ? Recursive extends keyof Given
          ? never
          : UnknownNames<Given[Key], AnyValue<Expected, Key>, `${Path}.${Key}`>
        : `${Path}.${Key}`
    }[keyof Given & string]

/** No config has this property, so the compiler's error lists the paths. */
export type Refusing<Paths> = [Paths] extends [never] ? unknown : { unknownNames: Paths }
