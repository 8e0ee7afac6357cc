// The fields that are served from a type's own columns.
import type { Column } from '../catalog.js'
import { defaultValue } from '../model/entities.js'
import { columnOf } from '../model/values.js'
import { asEntity, ask, columnsLabel, type Design, type TypeDesign } from './design.js'
import { asciiWords, camel, fieldName, singular } from './names.js'
import { type Pointer, roleOf } from './pointers.js'
import { defaultsToZeroDate, holdsMisfits, typeOfColumn } from './scalars.js'
import { withoutPrefix } from './scope.js'
import { isSecret } from './secrets.js'
import { isDeletedAt } from './survey.js'

/** `pointers` are the type's own, and `keyColumns` all columns that hold another row's key. */
export function addColumns(
  design: Design,
  type: TypeDesign,
  pointers: readonly Pointer[],
  keyColumns: ReadonlySet<Column>,
): void {
  const { table, declared } = type
  const columns = table.columns.filter((column) => {
    if (!isSecret(table, column)) return true
    design.leftOut.push(`${columnsLabel(table, [column])}: it looks like a secret`)
    return false
  })
  const names = nameColumns(design, type, columns, pointers)
  for (const column of columns) {
    const name = names.get(column)!
    const label = columnsLabel(table, [column])
    const isKey = keyColumns.has(column) || (type.key.length === 1 && type.key[0] === column)
    const isMisfit = holdsMisfits(design, column)
    const isZeroable = !isMisfit && defaultsToZeroDate(column) && !type.key.includes(column)
    if (isZeroable) declared.computed[name] = { column: column.name, as: 'nonzero' }
    else if (isMisfit) {
      declared.computed[name] = { column: column.name, as: 'text' }
      design.notes.push(`${label} is served as text, since it holds values that are no ${column.type.native}`)
    } else if (columnOf(ask(() => defaultValue(asEntity(type), name))) !== column) {
      declared.columns[name] = column.name
    }
    const served = isMisfit ? 'String' : typeOfColumn(design, type, column, name, isKey)
    const description = column.comment ?? (asciiWords(column.name).length === 0 ? column.name : undefined)
    type.fields.push({ name, type: served + (column.nullable || isZeroable ? '' : '!'), description, column })

    if (!isDeletedAt(column)) continue
    if (design.survey.zeroed.has(column))
      design.notes.push(`${label} is not null in live rows, so it does not mark rows as deleted`)
    else if (column.nullable) declared.softDelete = column.name
    else design.notes.push(`${label} cannot be null, so it does not mark rows as deleted`)
  }
}

function nameColumns(design: Design, type: TypeDesign, columns: readonly Column[], pointers: readonly Pointer[]) {
  const wanted = new Map(columns.map((column) => [column, wantedName(design, type, column, pointers)]))
  // Of `unit_price` and `unitPrice`, the one that is spelt like the field keeps it.
  const rank = (column: Column) => (wanted.get(column) === column.name ? 0 : /^\w+$/.test(column.name) ? 1 : 2)
  const names = new Map<Column, string>()
  const isFree = (column: Column) => wanted.get(column) && !type.fieldNames.has(wanted.get(column)!)
  for (const column of columns.toSorted((a, b) => rank(a) - rank(b))) {
    if (isFree(column)) names.set(column, type.fieldNames.claim(wanted.get(column)))
  }
  for (const column of columns.filter((candidate) => !names.has(candidate))) {
    const first = wanted.get(column)
    const name = type.fieldNames.claim(first ? `${first}Value` : `column${type.table.columns.indexOf(column) + 1}`)
    const why = first ? `${first} is taken` : 'its name has no ASCII form'
    if (!type.isExisting) design.notes.push(`${columnsLabel(type.table, [column])} is the field ${name}, since ${why}`)
    names.set(column, name)
  }
  return names
}

function wantedName(
  { options: { prefix } }: Design,
  type: TypeDesign,
  column: Column,
  pointers: readonly Pointer[],
): string {
  const name = fieldName(withoutPrefix(column.name, prefix))
  const pointer = pointers.find(({ columns }) => columns.length === 1 && columns[0] === column)
  if (pointer) {
    // The column `author` leaves its name to the relation. On a tree the relation is called `parent`, whatever the
    // column.
    const isTree = type.directive?.name === 'tree' && type.directive.arguments.parentKey === column.name
    if (name !== (isTree ? 'parent' : camel(roleOf(pointer)))) return name
    return fieldName(name, asciiWords(pointer.references[0]!.name).at(-1) ?? 'id')
  }
  const isKey = type.key.length === 1 && type.key[0] === column
  const isOwnId = name.toLowerCase() === `${singular(asciiWords(withoutPrefix(type.table.name, prefix))).join('')}id`
  return isKey && isOwnId && !type.table.columns.some((other) => fieldName(other.name) === 'id') ? 'id' : name
}
