// Reads Apollo Federation's directives in the SDL.
import { type ConstDirectiveNode, Kind, valueFromASTUntyped } from 'graphql'
import type { Sdl } from '../sdl.js'

export const FEDERATION_URL = 'https://specs.apollo.dev/federation/'

interface Link {
  readonly url?: string
  readonly as?: string
  readonly import?: readonly (string | { name: string; as?: string })[]
}

function argumentsOf({ arguments: given = [] }: ConstDirectiveNode): Record<string, unknown> {
  return Object.fromEntries(given.map(({ name, value }) => [name.value, valueFromASTUntyped(value)]))
}

/** The SDL's own `@link` to the specification. */
export function federationLink({ others }: Sdl): Link | undefined {
  return others
    .flatMap((node) =>
      node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION ? (node.directives ?? []) : [],
    )
    .filter(({ name }) => name.value === 'link')
    .map((directive): Link => argumentsOf(directive))
    .find(({ url }) => String(url).startsWith(FEDERATION_URL))
}

/** The name that a directive of the specification has in this SDL. */
export function directiveName(sdl: Sdl, name: string): string {
  const link = federationLink(sdl)
  if (!link) return name
  const imported = [link.import ?? []]
    .flat()
    .map((item) => (typeof item === 'string' ? { name: item, as: item } : item))
    .find((item) => item.name === `@${name}`)
  return imported ? (imported.as ?? imported.name).slice(1) : `${link.as ?? 'federation'}__${name}`
}

export interface KeyDirective {
  readonly node: ConstDirectiveNode
  readonly fields: string
  readonly resolvable: boolean
}

export function keyDirectives(
  sdl: Sdl,
  { directives = [] }: { directives?: readonly ConstDirectiveNode[] },
): KeyDirective[] {
  const name = directives.length > 0 && directiveName(sdl, 'key')
  return directives
    .filter((node) => node.name.value === name)
    .map((node) => {
      const { fields, resolvable } = argumentsOf(node)
      return { node, fields: String(fields), resolvable: resolvable !== false }
    })
}

/** The types whose keys are all `resolvable: false`. */
export function externalTypes(sdl: Sdl): Set<string> {
  const isExternal = (keys: KeyDirective[]) => keys.length > 0 && keys.every(({ resolvable }) => !resolvable)
  return new Set([...sdl.objects].filter(([, node]) => isExternal(keyDirectives(sdl, node))).map(([name]) => name))
}
