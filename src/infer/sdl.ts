import type { Design, FieldDesign, TypeDesign } from './design.js'
import { asciiWords, sortedByName } from './names.js'

export type Definitions = Pick<Design, 'roots' | 'types' | 'unions' | 'enums'>

/** The SDL of a design: Query, then the types, unions and enums, each by name. */
export function printSdl({ roots, types, unions, enums }: Definitions, extendsQuery = false): string {
  const definitions = [
    ...(roots.length > 0 ? [block(`${extendsQuery ? 'extend ' : ''}type Query`, roots.flatMap(fieldLines))] : []),
    ...sortedByName(types.values())
      .filter((type) => type.fields.length > 0)
      .map(printType),
    ...[...unions].map(([name, members]) => `union ${name} = ${members.map((member) => member.name).join(' | ')}`),
    ...sortedByName(enums.values()).map(({ name, values }) => block(`enum ${name}`, [...values.keys()])),
  ]
  return `${definitions.join('\n\n')}\n`
}

function printType({ name, table, directive, fields, declined, guessedHierarchy, isExisting }: TypeDesign): string {
  if (isExisting) return block(`extend type ${name}`, fields.flatMap(fieldLines))
  const args = Object.entries(directive?.arguments ?? {}).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${JSON.stringify(value)}`,
  )
  const head = `type ${name}${directive ? ` @${directive.name}` : ''}${parenthesized(args)}`
  const description = table.comment ?? (asciiWords(table.name).length === 0 ? table.name : undefined)
  const guess = guessedHierarchy ? [comment(`@${directive!.name} is a guess from ${guessedHierarchy}`)] : []
  const lines = [...fields.flatMap(fieldLines), ...declined.map(comment)]
  return [...guess, ...descriptionLines(description), block(head, lines)].join('\n')
}

function fieldLines({ name, type, description, arguments: args = [], isGuess, origin }: FieldDesign): string[] {
  const guess = isGuess ? ` ${comment(`a guess from ${origin}`)}` : ''
  return [...descriptionLines(description), `${name}${parenthesized(args.flatMap(fieldLines))}: ${type}${guess}`]
}

function comment(text: string): string {
  return `# ${text.replace(/\p{Cc}+/gu, ' ')}`
}

function descriptionLines(description = ''): string[] {
  const text = description.replace(/\r\n?/g, '\n').trim()
  if (!text) return []
  // A JSON string is a GraphQL string, and the only form that can hold a control character.
  if (!text.includes('\n') || /(?![\n\t])\p{Cc}/u.test(text)) return [JSON.stringify(text)]
  return ['"""', ...text.replaceAll('"""', '\\"""').split('\n'), '"""']
}

function parenthesized(items: readonly string[]): string {
  return items.length > 0 ? `(${items.join(', ')})` : ''
}

function block(head: string, lines: readonly string[]): string {
  return [`${head} {`, ...lines.map((line) => line && `  ${line}`), '}'].join('\n')
}
