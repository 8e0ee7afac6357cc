// The relations that a config's filters may name. Some are in no SDL and no config, and are inferred on first use.
import type { Config } from '../../config/types.js'
import { hierarchyRelations } from '../../model/hierarchy.js'
import type { Entity, Model, Relation } from '../../model/model.js'
import { loose, looseSingular, pluralName } from '../../model/names.js'
import { attempt } from '../../util/attempt.js'
import { memoizeByObject } from '../../util/memoize.js'

export function relationsOf(entity: Entity, model: Model, config: Config): Map<string, Relation> {
  const names = new Set([
    ...entity.relations.keys(),
    ...Object.keys(config.types?.[entity.name]?.relations ?? {}),
    ...[...hierarchyRelations(entity.hierarchy).keys()].flatMap((name) => [name, `${name}AndSelf`]),
    ...neighboursOf(entity, model).flatMap(({ name }) => [name, pluralName(name)].map(lowerFirst)),
  ])
  const relations = new Map<string, Relation>()
  for (const name of names) {
    // An ambiguous name is a mistake, and stays out.
    const relation = entity.relations.get(name) ?? attempt(() => entity.findRelation(name))
    if (relation) relations.set(name, relation)
  }
  return relations
}

/** The types that a key joins to this one, directly or through a junction. Trying every type would take cubic time. */
function neighboursOf(entity: Entity, { entities, catalog }: Model): Entity[] {
  const holders = new Set(catalog.tables.filter((table) => pointsAt(table, entity)))
  const tables = [entity.table, ...holders]
  return [...entities.values()].filter(
    (other) => holders.has(other.table) || tables.some((table) => pointsAt(table, other)),
  )
}

function pointsAt(table: Entity['table'], entity: Entity): boolean {
  return (
    table.foreignKeys.some(({ target }) => target === entity.table) ||
    looseColumns(table).has(`${looseSingular(entity.name)}id`)
  )
}

const looseColumns = memoizeByObject(({ columns }: Entity['table']) => new Set(columns.map(({ name }) => loose(name))))

function lowerFirst(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1)
}
