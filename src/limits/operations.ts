// The limits that are checked before anything is validated, expanded or planned.
import {
  type DefinitionNode,
  type DocumentNode,
  type FragmentDefinitionNode,
  type GraphQLError,
  Kind,
  type ParseOptions,
  type SelectionSetNode,
  type Source,
  TokenKind,
  type ValueNode,
} from 'graphql'
import type { Limits } from '../config/types.js'
import { codedError, limitExceeded, messageOf } from '../errors.js'

/**
 * Introspection has fixed limits, so that tools keep working under tight ones. The usual query is 15 deep, with 220
 * fields.
 */
const INTROSPECTION = { depth: 120, fields: 2_000 }

/** A document may hold several operations, and validation reads all of them. */
const OPERATIONS_PER_DOCUMENT = 10

const MIN_TOKENS = 200_000
const MAX_LINES = 200_000
const MAX_NAME = 200_000

interface Size {
  depth: number
  fields: number
  metaDepth: number
  metaFields: number
}

/** How many values and conditions a request may bring: room for a few of the longest lists. */
export function maxParts({ listSize }: Limits): number {
  return Math.max(4 * listSize, 400_000)
}

function tooDeep({ depth }: Limits, what: string): GraphQLError {
  return limitExceeded('depth', depth, `The nesting of ${what}`)
}

/** Checks the limits before the other rules, some of which take quadratic time. */
export function validateWithin(
  limits: Limits,
  document: DocumentNode,
  validate: () => readonly GraphQLError[],
): readonly GraphQLError[] {
  const refusal = checkDefinitions(document.definitions, limits)
  if (refusal) return [refusal]
  // graphql-js bounds its comparisons of fields, and does not say what it was doing.
  return validate().map((error) =>
    error.message === 'Validation aborted.'
      ? codedError('LIMIT_EXCEEDED', 'The document repeats too many fields under one name to check that they agree.')
      : error,
  )
}

/** Each fragment is measured once, so a document that would expand to billions of fields takes no longer than its length. */
export function checkDefinitions(definitions: readonly DefinitionNode[], limits: Limits): GraphQLError | undefined {
  const fragments = new Map<string, FragmentDefinitionNode>()
  for (const node of definitions) if (node.kind === Kind.FRAGMENT_DEFINITION) fragments.set(node.name.value, node)
  const sizes = new Map<SelectionSetNode, Size>()
  let written = 0
  let isValueTooDeep = false

  const measure = (set: SelectionSetNode | undefined): Size => {
    let size = set && sizes.get(set)
    if (size) return size
    size = { depth: 0, fields: 0, metaDepth: 0, metaFields: 0 }
    if (!set) return size
    // Set first, so that a cycle of fragments ends here. Validation reports it.
    sizes.set(set, size)
    for (const node of set.selections) {
      written++
      let inner = measure((node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node)?.selectionSet)
      if (node.kind === Kind.FIELD) {
        isValueTooDeep ||= node.arguments?.some(({ value }) => literalDepth(value) > maxValueDepth(limits)) ?? false
        const isMeta = node.name.value === '__schema' || node.name.value === '__type'
        inner = isMeta
          ? { depth: 1, fields: 1, metaDepth: inner.depth, metaFields: inner.fields }
          : { ...inner, depth: inner.depth + 1, fields: inner.fields + 1 }
      }
      size.depth = Math.max(size.depth, inner.depth)
      size.metaDepth = Math.max(size.metaDepth, inner.metaDepth)
      size.fields += inner.fields
      size.metaFields += inner.metaFields
    }
    return size
  }

  try {
    for (const node of definitions) {
      if (!('selectionSet' in node)) continue
      const size = measure(node.selectionSet)
      if (node.kind !== Kind.OPERATION_DEFINITION) continue
      if (size.fields > limits.fields || size.metaFields > INTROSPECTION.fields) {
        return limitExceeded('fields', limits.fields, 'The number of fields')
      }
      if (size.depth > limits.depth || size.metaDepth > INTROSPECTION.depth) return tooDeep(limits, 'the selection')
    }
  } catch (error) {
    if (error instanceof RangeError) return tooDeep(limits, 'the fragments')
    throw error
  }
  if (isValueTooDeep) return tooDeep(limits, 'an argument')
  if (written <= Math.max(limits.fields, INTROSPECTION.fields) * OPERATIONS_PER_DOCUMENT) return undefined
  return limitExceeded('fields', limits.fields, 'The number of fields in the document')
}

/**
 * Only keeps the stack safe. The planner counts the levels of a filter exactly, and each takes up to three levels of a
 * value.
 */
function maxValueDepth({ depth }: Limits): number {
  return 3 * depth + 100
}

function literalDepth(node: ValueNode): number {
  const inner =
    node.kind === Kind.LIST
      ? node.values
      : node.kind === Kind.OBJECT
        ? node.fields.map(({ value }) => value)
        : undefined
  return inner ? 1 + inner.reduce((most, value) => Math.max(most, literalDepth(value)), 0) : 0
}

export function checkVariables(variables: unknown, limits: Limits): GraphQLError | undefined {
  let left = maxParts(limits)
  const passes = (value: unknown, levels: number): boolean =>
    --left < 0 ||
    (typeof value === 'object' &&
      value !== null &&
      (levels === 0 || Object.values(value).some((item) => passes(item, levels - 1))))
  if (!passes(variables, maxValueDepth(limits))) return undefined
  return left < 0
    ? limitExceeded('listSize', limits.listSize, 'The size of all variables together')
    : tooDeep(limits, 'the variables')
}

/** Counts no further than the most that a document may have. */
export function linesOf(text: string): number {
  const breaks = /\r\n?|\n/g
  let lines = 1
  while (lines <= MAX_LINES && breaks.test(text)) lines++
  return lines
}

/**
 * Runs a parser with a bound on its tokens, since a syntax tree takes a hundred times the room of its text. Lines and
 * names are bounded because each of validation's hundred errors may count the lines and repeat a name.
 */
export function parseWithin(
  limits: Limits,
  source: string | Source,
  parse: (options: ParseOptions) => DocumentNode,
): DocumentNode {
  const text = typeof source === 'string' ? source : source.body
  if (linesOf(text) > MAX_LINES) throw codedError('LIMIT_EXCEEDED', `A document may have ${MAX_LINES} lines.`)
  let document: DocumentNode
  try {
    document = parse({ maxTokens: Math.max(50 * limits.fields + limits.listSize, MIN_TOKENS) })
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep(limits, 'the document')
    if (/Parsing aborted/.test(messageOf(error)))
      throw limitExceeded('fields', limits.fields, 'The length of the document')
    throw error
  }
  for (let token = text.length > MAX_NAME ? document.loc?.startToken : null; token; token = token.next) {
    if (token.kind === TokenKind.NAME && token.value.length > MAX_NAME)
      throw codedError('LIMIT_EXCEEDED', `A name may have ${MAX_NAME} characters.`)
  }
  return document
}
