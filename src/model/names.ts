import pluralize from 'pluralize'
import { memoizeByText } from '../util/memoize.js'

/** A name without case, underscores and spaces: `unit_price` and `UnitPrice` are one name. */
export const loose = memoizeByText((name) => name.toLowerCase().replace(/[_\s]/g, ''))

/** Like `loose`, and without the plural: `invoice_lines` and `InvoiceLine` are one name. */
export const looseSingular = memoizeByText((name) => loose(pluralize.singular(words(name).join(' '))))

export function words(name: string): string[] {
  return [...wordsOf(name)]
}

const wordsOf = memoizeByText((name) =>
  name
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
    .toLowerCase()
    .split(/[_\s]+/)
    .filter(Boolean),
)

export function snakeCase(name: string): string {
  return words(name).join('_')
}

export function capitalize(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1)
}

/** The plural of a name in PascalCase. A name that has none gets `List`, so that the two always differ. */
export function pluralName(name: string): string {
  const plural = name.replace(/[A-Z]?[^A-Z]*$/, (last) => pluralize.plural(last))
  return plural === name ? `${name}List` : plural
}

/** The items that a name stands for under the first of `forms` that finds any, after an exact match. */
export function matching<T extends { name: string }>(
  items: readonly T[],
  name: string,
  forms: readonly ((name: string) => string)[] = [loose],
): T[] {
  for (const form of [(text: string) => text, ...forms]) {
    const wanted = form(name)
    const found = items.filter((item) => form(item.name) === wanted)
    if (found.length > 0) return found
  }
  return []
}
