// Which tables become types, and under which names.

import { type Table, tableLabel } from '../catalog.js'
import { pluralName } from '../model/names.js'
import { findTable } from '../model/values.js'
import { groupBy } from '../util/group-by.js'
import { ask, type Design, type TypeDesign } from './design.js'
import { whyExcluded } from './exclusions.js'
import { asciiWords, pascal, singular } from './names.js'

export function addTypes(design: Design): void {
  for (const { name, reason } of design.survey.unlisted) design.leftOut.push(`${name}: ${reason}`)
  const served = design.catalog.tables.filter((table) => {
    const reason = whyNotServed(design, table)
    if (reason) design.leftOut.push(`${tableLabel(table)}: ${reason}`)
    return !reason
  })
  const pointers = groupBy(
    served.flatMap((table) => table.foreignKeys),
    (key) => tableLabel(key.target),
  )
  const weight = (table: Table) => pointers.get(tableLabel(table))?.length ?? 0
  const rank = (table: Table) => (table.visible ? 0 : 2) + (table.view ? 1 : 0)
  // Where names collide, the plain one goes to a table before a view, then to the table that more keys point at.
  served.sort((a, b) => rank(a) - rank(b) || weight(b) - weight(a) || (a.name < b.name ? -1 : 1))
  const plurals = new Set<string>()
  let unnamed = 0
  for (const table of served) {
    const spelt = asciiWords(table.name)
    const parts = spelt.length > 0 ? spelt : ['table', String(++unnamed)]
    const plain = pascal(singular(parts))
    const name = design.typeNames.claim(
      plain,
      !table.visible && pascal([...asciiWords(table.schema!), ...singular(parts)]),
      `${plain}${table.view ? 'View' : 'Row'}`,
    )
    const own = isPlural(parts) && !plurals.has(pascal(parts)) ? pascal(parts) : undefined
    const plural = own ?? (/\d$/.test(name) ? `${name}List` : pluralName(name))
    plurals.add(plural)
    design.addType(name, plural, table)
  }
}

function isPlural(parts: readonly string[]): boolean {
  return singular(parts).at(-1) !== parts.at(-1)
}

function whyNotServed({ catalog, survey }: Design, table: Table): string | undefined {
  if (table.columns.length === 0) return 'the database cannot read its columns'
  if (survey.unreadable.has(table)) return `the database cannot read it (${survey.unreadable.get(table)})`
  if (ask(() => findTable(catalog, tableLabel(table))) !== table) return 'no config can tell its name from another'
  return whyExcluded(table)
}

/** Names the table in the config where the type's name does not lead to it. */
export function declareTable(design: Design, type: TypeDesign): void {
  const { table, name } = type
  const label = tableLabel(table)
  if (!type.isPivot && ask(() => findTable(design.catalog, name)) !== table) type.declared.table = label
  const parts = asciiWords(table.name)
  if (name !== pascal(singular(parts))) {
    design.notes.push(
      `${label} is the type ${name}, since its name ${parts.length > 0 ? 'is taken' : 'has no ASCII form'}`,
    )
  }
  if (type.key.length === 0 && !type.isPivot) {
    const lack = design.survey.keyless.has(table) ? 'repeats its id' : 'has no key'
    design.notes.push(`${label} ${lack}, so it has no connection and no field for a single row`)
  }
}
