// Prints TypeScript types.

export type Property = readonly [name: string, type: string, modifier?: '' | '?']

export const literal = (text: string): string => JSON.stringify(text)

export function unionOf(texts: Iterable<string>): string {
  return [...new Set(texts)].map(literal).join(' | ') || 'never'
}

export function propertyOf([name, type, modifier = '']: Property): string {
  return `${/^[A-Za-z_]\w*$/.test(name) ? name : literal(name)}${modifier}: ${type}`
}

/** On one line. */
export function objectOf(properties: readonly Property[]): string {
  return properties.length === 0 ? '{}' : `{ ${properties.map(propertyOf).join('; ')} }`
}

/** One line for each property. */
export function blockOf(properties: readonly Property[]): string {
  return properties.length === 0 ? '{}' : `{\n${indented(properties.map(propertyOf).join('\n'))}\n}`
}

export function indented(text: string): string {
  return text.replace(/^/gm, '  ')
}
