// The part of a design that a project lacks, and that its user has not removed.
import { type Table, tableLabel } from '../../catalog.js'
import { resolverOf } from '../../model/resolvers.js'
import { listDepthOf, typeNameOf } from '../../model/sdl.js'
import type { Design, FieldDesign, TypeDesign } from '../design.js'
import { inferred } from '../relations.js'
import type { Definitions } from '../sdl.js'
import { namesOf, type Project } from './project.js'
import type { InitRecord } from './record.js'

export function gainsOf(design: Design, project: Project, record?: InitRecord): Definitions {
  const seenOf = ({ table }: TypeDesign) => record?.tables[tableLabel(table)]
  const isRemoved = (type: TypeDesign) => !type.isExisting && seenOf(type) !== undefined
  const byName = new Map([...design.types.values()].map((type) => [type.name, type]))
  const seenOrigins = new Set(record?.relations)
  const membersOf = (name: string) => design.unions.get(name)?.filter((member) => !isRemoved(member))
  const leadsNowhere = (field: FieldDesign) => {
    const target = byName.get(namedType(field))
    return target ? isRemoved(target) : membersOf(namedType(field))?.length === 0
  }

  function isNew(type: TypeDesign, field: FieldDesign): boolean {
    if (field.column) return !seenOf(type)?.columns.includes(field.column.name)
    return !seenOrigins.has(field.origin!) || byName.get(namedType(field))?.isExisting === false
  }

  function isServed(type: TypeDesign, { name, column }: FieldDesign): boolean {
    const mapped = Object.values(project.config.types?.[type.name]?.columns ?? {})
    return namesOf(project.types.get(type.table)!.fields).includes(name) || (!!column && mapped.includes(column.name))
  }

  /** A second foreign key to one table makes a relation ambiguous that was inferred before. It keeps its old key. */
  function pinnedRelations(type: TypeDesign) {
    const { fields, added } = project.types.get(type.table)!
    const declared = project.config.types?.[type.name]?.relations ?? {}
    return fields.flatMap(({ name: { value: name }, type: node }) => {
      const to = byName.get(typeNameOf(node))
      if (!to || name in declared || added.includes(name) || resolverOf(project.config, type.name, name)) return []
      const isList = listDepthOf(node) > 0
      if (inferred(design, type, to, name, isList ? ['owned', 'junction'] : ['owner', 'owned'])) return []
      const [old, second] = type.fields.filter(
        (field) => field.relation && !isNew(type, field) && field.type === (isList ? `[${to.name}!]!` : to.name),
      )
      return old && !second ? [[name, old.relation!] as const] : []
    })
  }

  const kept = [...design.types.values()].filter((type) => !isRemoved(type))
  const gained = new Map(
    kept.map((type) => [
      type,
      type.fields.filter(
        (field) => !leadsNowhere(field) && (!type.isExisting || (isNew(type, field) && !isServed(type, field))),
      ),
    ]),
  )
  const used = new Set([...gained.values()].flat().map(namedType))
  const unions = new Map(
    [...design.unions.keys()].filter((name) => used.has(name)).map((name) => [name, membersOf(name)!]),
  )
  const members = new Set([...unions.values()].flat())

  const types = new Map<Table, TypeDesign>()
  for (const [type, fields] of gained) {
    const only = <T>(all: Record<string, T>) =>
      Object.fromEntries(Object.entries(all).filter(([name]) => fields.some((field) => field.name === name)))
    const { columns, computed, relations, softDelete, morphName } = type.declared
    const ofFields = { columns: only(columns), computed: only(computed), relations: only(relations) }
    const given = project.config.types?.[type.name]
    const declared = type.isExisting
      ? {
          ...ofFields,
          relations: { ...Object.fromEntries(pinnedRelations(type)), ...ofFields.relations },
          softDelete:
            !given?.softDelete && fields.some(({ column }) => column?.name === softDelete) ? softDelete : undefined,
          morphName: !given?.morphName && members.has(type) ? morphName : undefined,
        }
      : { ...type.declared, ...ofFields }
    types.set(type.table, { ...type, fields, declared })
  }
  return {
    roots: design.roots.filter((root) => !leadsNowhere(root)),
    types,
    unions,
    enums: new Map([...design.enums].filter(([, { name }]) => used.has(name) && !project.enums.has(name))),
  }
}

function namedType({ type }: FieldDesign): string {
  return type.replace(/[[\]!]/g, '')
}
