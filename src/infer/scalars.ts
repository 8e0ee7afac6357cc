// Which GraphQL type serves a column.
import type { Column, Kind } from '../catalog.js'
import { scalarFor } from '../model/fields.js'
import type { Design, EnumDesign, TypeDesign } from './design.js'
import { asciiWords, isEnumValue, Names, pascal, singular } from './names.js'
import type { Form } from './survey.js'

const NUMBERS = /^(int|wide|real)/
const TIME_WORDS =
  /\b(at|on|date|datetime|time|timestamp|ts|day|birthday|born|dob|created|updated|modified|expires)$|^date\b/

/** The forms that a column of each kind can be read from. */
const READABLE: Partial<Record<Kind, RegExp>> = {
  int: NUMBERS,
  float: NUMBERS,
  decimal: NUMBERS,
  bool: /^(int|boolean|level)/,
  date: /^(date|int|.* instant)/,
  datetime: /^(date|int|.* instant)/,
  time: /^(time|datetime)/,
  json: /^json/,
}

/**
 * Whether a column holds what its scalar does not admit, such as an empty text among SQLite's numbers, or a zero date.
 */
export function holdsMisfits({ survey }: Design, column: Column): boolean {
  const readable = READABLE[column.type.kind]
  return readable !== undefined && (survey.forms.get(column) ?? []).some((form) => !readable.test(form))
}

/** MySQL's `not null default '0000-00-00'` is a way to say that a date is optional. */
export function defaultsToZeroDate({ type, defaultSql = '' }: Column): boolean {
  return (type.kind === 'date' || type.kind === 'datetime') && /^'?0000-00-00/.test(defaultSql)
}

/** The type as the SDL writes it, but for the last `!`. */
export function typeOfColumn(design: Design, owner: TypeDesign, column: Column, field: string, isKey: boolean): string {
  const { type } = column
  const forms = design.survey.forms.get(column) ?? []
  if (forms.includes('nested array')) return 'JSON'
  if (forms.includes('level')) return 'Int'
  const labels = (type.element ?? type).labels ?? design.survey.labels.get(column)
  const named = labels?.length ? enumFor(design, owner, column, field, labels).name : undefined
  if (type.element) return `[${named ?? scalarFor(type)}]`
  // A MySQL SET.
  if (named) return type.kind === 'text' && type.labels ? `[${named}!]` : named
  const scalar = (design.catalog.engine.dynamicTypes && byForms(column, forms)) || scalarFor(type)
  return isKey && ['Int', 'BigInt', 'String'].includes(scalar) ? 'ID' : scalar
}

function byForms({ name, type: { kind } }: Column, forms: readonly Form[]): string | undefined {
  if (forms.length === 0 || !['int', 'float', 'text', 'any'].includes(kind)) return undefined
  const all = (pattern: RegExp) => forms.every((form) => pattern.test(form))
  if (TIME_WORDS.test(asciiWords(name).join(' '))) {
    if (all(/^date$/)) return 'Date'
    if (all(/^date| instant$/)) return 'DateTime'
  }
  if (all(/^blob/)) return kind === 'any' ? 'Bytes' : undefined
  if (!all(NUMBERS)) return undefined
  if (forms.some((form) => form.startsWith('real'))) return 'Float'
  if (forms.some((form) => form.startsWith('wide'))) return 'BigInt'
  return kind === 'any' ? 'Int' : undefined
}

/** The columns of one PostgreSQL enum share its type. Any other enum is named after its column. */
function enumFor(
  design: Design,
  owner: TypeDesign,
  column: Column,
  field: string,
  labels: readonly string[],
): EnumDesign {
  const { enumName, native } = column.type.element ?? column.type
  const id = enumName ? native : `${owner.name}.${field}`
  let found = design.enums.get(id)
  if (!found) {
    const own = owner.name + pascal(singular(asciiWords(field)))
    const name = (enumName && pascal(asciiWords(enumName))) || own
    found = { name: design.typeNames.claim(name, `${name}Enum`), values: enumValues(labels) }
    design.enums.set(id, found)
  }
  return found
}

/** A label that is a GraphQL name is kept, so that the config need not map it. The others follow its case. */
function enumValues(labels: readonly string[]): Map<string, string> {
  const kept = labels.filter(isEnumValue)
  const names = new Names(kept)
  const isLower = kept.some((label) => /[a-z]/.test(label))
  return new Map(
    labels.map((label, i) => {
      if (isEnumValue(label)) return [label, label]
      const spelt = asciiWords(label).join('_') || (label.trim() ? `value_${i + 1}` : 'empty')
      const name = (isLower ? spelt : spelt.toUpperCase()).replace(/^\d/, '_$&')
      return [names.claim(isEnumValue(name) ? name : `${name}_`), label]
    }),
  )
}
