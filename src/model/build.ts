import type { DocumentNode, Source } from 'graphql'
import type { Catalog } from '../catalog.js'
import type { Config } from '../config/types.js'
import { didYouMean } from '../util/suggest.js'
import { ADDED_SCALARS } from '../values/scalars.js'
import { bindFields, isSibling, whyNoTable } from './bind-fields.js'
import { type Draft, Entities } from './entities.js'
import { bindEntityKeys } from './federation/keys.js'
import { buildHierarchy, hierarchyArguments, hierarchyRelations } from './hierarchy.js'
import type { Model } from './model.js'
import { Consequence, Mistake, type Problems } from './problems.js'
import { Relations } from './relations/relations.js'
import { bindNodes, declaresNodeField, typesWithGlobalIds } from './relay.js'
import { resolverOf } from './resolvers.js'
import { isHierarchyDirective, listDepthOf, readSdl, type Sdl, sdlField, typeNameOf } from './sdl.js'
import { bindWriteRules } from './write-rules.js'

export interface ModelInput {
  readonly config: Config
  readonly sources: readonly (Source | DocumentNode)[]
  readonly catalog: Catalog
}

/** Binds SDL, config and catalog. Whatever cannot be bound is left out of the model and added to `problems`. */
export function buildModel({ config, sources, catalog }: ModelInput, problems: Problems): Model {
  const sdl = readSdl(sources, problems)
  const entities: Entities = new Entities(sdl, catalog, config, problems, (entity, name) =>
    relations.find(entity, name),
  )
  const relations = new Relations(entities)

  entities.mapTypes(pivotTypes(sdl, config))
  bindHierarchies(entities)
  // Relations bring in junctions and pivot types, so the list grows while it is worked through.
  for (const entity of entities.all) bindRelations(entities, entity)
  for (const entity of entities.all) {
    bindFields(entities, entity)
    for (const name of hierarchyRelations(entity.hierarchy).keys()) {
      if (sdlField(sdl, entity.name, name)) continue
      const added = problems.attempt([], '', () => entity.findRelation(name))
      if (added && !added.polymorphic) entity.relations.set(name, added)
    }
  }
  entities.guardJunctions()
  const nodes = bindNodes(entities)
  for (const entity of entities.all) bindWriteRules(entities, entity)
  checkRootFields(entities)
  checkQueries(entities)
  checkNames(entities)
  return {
    catalog,
    sdl,
    entities: entities.byName,
    allEntities: entities.all,
    argumentDefaults: entities.argumentDefaults,
    nodes,
    globalIds: typesWithGlobalIds(entities),
    external: entities.external,
    entityKeys: bindEntityKeys(entities),
    knownRelations: () => relations.known(),
  }
}

function pivotTypes(sdl: Sdl, { types = {} }: Config): Set<string> {
  const options = [
    ...Object.values(types).flatMap((type) => Object.values(type.relations ?? {}).map((relation) => relation.options)),
    ...[...sdl.objects.values()].flatMap((node) =>
      node.directives.filter(isHierarchyDirective).map(hierarchyArguments),
    ),
  ]
  return new Set(options.flatMap((given) => ('pivot' in given && given.pivot ? [given.pivot] : [])))
}

function bindHierarchies(entities: Entities): void {
  for (const [name, node] of entities.sdl.objects) {
    const [directive, second] = node.directives.filter(isHierarchyDirective)
    if (!directive) continue
    entities.problems.attempt(directive, `${name} @${directive.name.value}: `, () => {
      if (second) throw new Mistake('A type takes @tree or @graph once.')
      const entity = entities.named(name)
      entity.hierarchy = buildHierarchy(entities, entity, directive)
    })
  }
}

function bindRelations({ sdl, external, problems }: Entities, entity: Draft): void {
  for (const name of Object.keys(entity.config.relations ?? {})) {
    const node = sdlField(sdl, entity.name, name)
    if (!node || !external.has(typeNameOf(node.type))) problems.attempt([], '', () => entity.findRelation(name))
  }
}

function checkQueries(entities: Entities): void {
  const { sdl, config, problems } = entities
  const root = sdl.roots.query
  const names = sdl.objects.get(root)?.fields.map((node) => node.name.value) ?? []
  for (const name of Object.keys(config.queries ?? {})) {
    problems.attempt(['queries', name], '', () => {
      if (!names.includes(name)) throw new Mistake(`is no field of ${root}.${didYouMean(name, names)}`)
      if (resolverOf(config, root, name)) throw new Mistake('also has a resolver. Keep one of the two.')
      if (isSibling(entities, root, name) && !entities.byName.has(typeNameOf(sdlField(sdl, root, name)!.type)))
        throw new Mistake('is generated beside a list. Name that list instead.')
    })
  }
}

function checkRootFields(entities: Entities): void {
  const { sdl, config, problems } = entities
  const root = sdl.roots.query
  if (!sdl.objects.has(root) && !config.federation)
    problems.add(['schema'], `must define the type ${root}, with the fields that clients start from.`)
  for (const type of Object.values(sdl.roots)) {
    for (const node of sdl.objects.get(type)?.fields ?? []) {
      const name = node.name.value
      const returned = typeNameOf(node.type)
      problems.attempt(node, `${type}.${name} `, () => {
        if (resolverOf(config, type, name) || (type === root && isSibling(entities, root, name))) return
        if (type !== root) throw new Mistake('has no resolver.')
        if (declaresNodeField(entities, name)) return
        if (entities.broken.has(returned)) throw new Consequence()
        if (entities.byName.has(returned) && listDepthOf(node.type) < 2) return
        if (sdl.objects.has(returned) && !entities.byName.has(returned))
          throw new Mistake(whyNoTable(entities, returned))
        throw new Mistake('has no resolver, and returns neither a mapped type nor a list of one.')
      })
    }
  }
}

/** A misspelt name would leave a policy or a resolver without effect, in silence. */
function checkNames({ sdl, config, problems, byName, broken, external }: Entities): void {
  const check = (path: string[], known: string[], what: string) => {
    const name = path.at(-1)!
    if (!known.includes(name)) problems.add(path, `is no ${what}.${didYouMean(name, known)}`)
  }
  const fieldsOf = (type: string) => sdl.objects.get(type)?.fields.map((node) => node.name.value) ?? []

  for (const [name, type] of Object.entries(config.types ?? {})) {
    const entity = byName.get(name)
    if (!entity && !broken.has(name) && !sdl.objects.has(name))
      check(['types', name], [...sdl.objects.keys()], 'object type of the SDL')
    if (external.has(name))
      problems.add(['types', name], "is another subgraph's entity, so its config would have no effect.")
    if (!entity) continue
    const guardable = [...fieldsOf(name), ...entity.relations.keys()]
    for (const field of Object.keys(type.fieldPolicy ?? {}))
      check(['types', name, 'fieldPolicy', field], guardable, `field of ${name}`)
    for (const scope of Object.keys(type.scopes ?? {})) {
      if (!/^(?!(true|false|null)$|__)[a-z_]\w*$/i.test(scope))
        problems.add(['types', name, 'scopes', scope], 'is no GraphQL name.')
    }
  }
  for (const [name, entries] of Object.entries(config.resolvers ?? {})) {
    check(['resolvers', name], [...sdl.kinds.keys(), ...ADDED_SCALARS], 'type of the SDL')
    if (!sdl.objects.has(name)) continue
    for (const field of Object.keys(entries))
      check(['resolvers', name, field], [...fieldsOf(name), '__isTypeOf'], `field of ${name}`)
  }
}
