import { Kind } from 'graphql'
import type { CommonOptions, HopOptions, RelationConfig } from '../../config/relations.js'
import type { OrderBy, RowRef, Where } from '../../config/types.js'
import { didYouMean } from '../../util/suggest.js'
import type { Draft, Entities } from '../entities.js'
import { checkExpression } from '../expressions.js'
import { hierarchyRelations } from '../hierarchy.js'
import { type Entity, nextId, PerRequest, type Relation, type Route } from '../model.js'
import { looseSingular } from '../names.js'
import { Consequence, Mistake } from '../problems.js'
import { listDepthOf, sdlField, typeNameOf } from '../sdl.js'
import { inferRelation } from './conventions.js'
import {
  arrayRoute,
  type Ends,
  foreignKeyRoute,
  inferredRoute,
  manyToManyRoute,
  morphRoute,
  requireKey,
} from './key-routes.js'
import {
  concatenate,
  hopRoutes,
  lastStop,
  mapStops,
  namedStops,
  oneStep,
  reachesEachOnce,
  reversed,
  stop,
  union,
  withLastJoin,
  withLastStop,
  withTrashed,
} from './routes.js'

type Built = Pick<Relation, 'routes'> & Partial<Pick<Relation, 'single' | 'writable' | 'orderBy'>>

/** Resolves relations by name, each when it is first asked for, since they may be built from one another. */
export class Relations {
  readonly #known = new Map<string, Relation | 'broken'>()
  readonly #chain: string[] = []

  constructor(private readonly entities: Entities) {}

  known(): Relation[] {
    return [...this.#known.values()].filter((relation) => relation !== 'broken')
  }

  /** In order: declared in the config, added by a directive, inferred. */
  find(entity: Draft, name: string): Relation | undefined {
    const key = `${entity.id}.${name}`
    const known = this.#known.get(key)
    if (known === 'broken') throw new Consequence()
    if (known) return known
    const { relations = {} } = entity.config
    const relation = Object.hasOwn(relations, name)
      ? this.#declared(entity, name, relations[name]!)
      : (hierarchyRelations(entity.hierarchy).get(name) ??
        hierarchyRelations(entity.hierarchy).get(name.replace(/AndSelf$/, ''))?.withSelf ??
        this.#inferred(entity, name))
    if (relation) this.#known.set(key, relation)
    return relation
  }

  #inferred(from: Draft, name: string): Relation | undefined {
    const { entities } = this
    const field = sdlField(entities.sdl, from.name, name)
    // A name that is not in the SDL can still be that of a type: `project`, `projects`.
    const to = field
      ? entities.byName.get(typeNameOf(field.type))
      : [...entities.byName.values()].find((entity) => looseSingular(entity.name) === looseSingular(name))
    if (!to) return undefined
    const single = field
      ? listDepthOf(field.type) === 0
      : looseSingular(name) === name.toLowerCase().replaceAll('_', '')
    const ends: Ends = { entities, from, to, name }
    const found = inferRelation({
      ...ends,
      catalog: entities.catalog,
      kinds: single ? ['owner', 'owned'] : ['owned', 'junction'],
    })
    if (!found) return undefined
    return {
      name,
      routes: [inferredRoute(ends, found)],
      polymorphic: false,
      single,
      batch: false,
      writable: found.kind,
    }
  }

  #declared(entity: Draft, name: string, config: RelationConfig): Relation {
    const label = `${entity.name}.${name}`
    if (this.#chain.includes(label)) {
      throw new Mistake(
        `The chain is circular: ${[...this.#chain.slice(this.#chain.indexOf(label)), label].join(' > ')}.`,
      )
    }
    this.#chain.push(label)
    const relation = this.entities.problems.attempt(['types', entity.name, 'relations', name], '', () =>
      this.#finish(entity, name, config.options, this.#build(entity, name, config)),
    )
    this.#chain.pop()
    if (relation) return relation
    this.#known.set(`${entity.id}.${name}`, 'broken')
    throw new Consequence()
  }

  #build(from: Draft, name: string, config: RelationConfig): Built {
    const { entities } = this
    if (config.kind === 'through') return this.#through(from, config.hops)
    if (config.kind === 'reverse') return this.#reverse(from, config.relation)
    if (config.kind === 'merged') return this.#merged(from, config.relations)
    if (config.kind === 'morphTo') {
      const routes = this.#members(from, name).map((to) =>
        morphRoute({ entities, from, to, name }, 'owner', config.options),
      )
      return { routes, single: true, writable: 'owner' }
    }
    const to = entities.named(config.type)
    const ends: Ends = { entities, from, to, name }
    const one = (route: Route, writable: Built['writable'], single = false): Built => ({
      routes: [route],
      writable,
      single,
    })
    switch (config.kind) {
      case 'belongsTo':
        return one(foreignKeyRoute(ends, 'owner', config.options), 'owner', true)
      case 'hasOne':
      case 'hasMany':
        return one(foreignKeyRoute(ends, 'owned', config.options), 'owned', config.kind === 'hasOne')
      case 'morphOne':
      case 'morphMany':
        return one(morphRoute(ends, 'owned', config.options), 'owned', config.kind === 'morphOne')
      case 'belongsToMany':
        return one(manyToManyRoute(ends, config.options), 'junction')
      case 'morphToMany':
      case 'morphedByMany':
        return one(manyToManyRoute(ends, config.options, config.kind === 'morphToMany' ? 'from' : 'to'), 'junction')
      case 'belongsToJson':
      case 'hasManyJson':
        return one(arrayRoute(ends, config.kind === 'belongsToJson' ? 'from' : 'to', config.options), 'array')
      case 'joinOn': {
        const { condition } = config
        checkExpression([from.table, to.table], condition as (...rows: RowRef[]) => unknown)
        return one(oneStep(from, { id: nextId(), kind: 'custom', condition, flipped: false }, stop(to)), undefined)
      }
    }
  }

  /** The types that a `morphTo` may point to: those of its field's union or interface, or else any. */
  #members(from: Entity, name: string): Entity[] {
    const { entities } = this
    const field = sdlField(entities.sdl, from.name, name)
    if (!field) return [...entities.byName.values()].filter((entity) => entity.key.length === 1)
    const type = typeNameOf(field.type)
    const members = entities.sdl.members.get(type) ?? [type]
    // An interface may also be implemented by types that only resolvers return.
    const mapped = members.filter((member) => entities.byName.has(member) || entities.broken.has(member))
    const isInterface = entities.sdl.kinds.get(type) === Kind.INTERFACE_TYPE_DEFINITION
    return (isInterface && mapped.length > 0 ? mapped : members).map((member) => entities.named(member))
  }

  #hop(from: Entity, name: string): Relation {
    const relation = from.findRelation(name)
    if (relation) return relation
    throw new Mistake(`${from.name} has no relation "${name}".${didYouMean(name, this.#namesOf(from as Draft))}`)
  }

  #namesOf(entity: Draft): string[] {
    const { sdl } = this.entities
    const fields = sdl.objects.get(entity.name)?.fields.filter((field) => sdl.objects.has(typeNameOf(field.type))) ?? []
    return [
      ...Object.keys(entity.config.relations ?? {}),
      ...[...hierarchyRelations(entity.hierarchy).values()].flatMap(({ name, withSelf }) => [
        name,
        withSelf?.name ?? name,
      ]),
      ...fields.map((field) => field.name.value),
    ]
  }

  /** After a polymorphic hop the chain goes on from each member that has the next relation. */
  #through(from: Entity, given: readonly (string | HopOptions)[]): Built {
    const hops = given.map((hop) => (typeof hop === 'string' ? { relation: hop } : hop))
    let routes: (Route | undefined)[] = [undefined]
    let single = true
    for (const hop of hops) {
      const ends = routes.map((route) => ({ route, entity: route ? lastStop(route).entity : from }))
      const able = ends.filter(({ entity }) => entity.findRelation(hop.relation))
      try {
        routes = (able.length > 0 ? able : ends).flatMap(({ route, entity }) => {
          const relation = this.#hop(entity, hop.relation)
          single &&= relation.single
          return anonymous(relation).map((next) =>
            route ? concatenate(route, constrain(next, hop)) : constrain(next, hop),
          )
        })
      } catch (error) {
        if (!(error instanceof Mistake)) throw error
        throw new Mistake(`In the chain ${hops.map(({ relation }) => relation).join(' > ')}: ${error.message}`)
      }
    }
    const names = hops.flatMap(({ as }) => as ?? [])
    const odd = names.find((as, i) => names.indexOf(as) < i || !/^(?!(node|cursor|pivot)$)[a-z]\w*$/i.test(as))
    if (odd) throw new Mistake(`"${odd}" cannot name a row on the edge: it is taken, or no GraphQL name.`)
    return { routes: routes as Route[], single }
  }

  #merged(from: Entity, names: readonly string[]): Built {
    const routes = names.flatMap((name) => anonymous(this.#hop(from, name)))
    const types = new Set(routes.map((route) => lastStop(route).entity.name))
    if (types.size > 1)
      throw new Mistake(`merged takes relations to one type, and these lead to ${[...types].join(' and ')}.`)
    return { routes }
  }

  #reverse(from: Entity, label: string): Built {
    const [type, name] = label.split('.') as [string, string]
    const relation = this.#hop(this.entities.named(type), name)
    const forwards = hopRoutes(relation)
    const routes = forwards.filter((route) => lastStop(route).entity === from)
    if (routes.length === 0) {
      throw new Mistake(
        `${label} leads to ${forwards.map((r) => lastStop(r).entity.name).join(' or ')}, not to ${from.name}.`,
      )
    }
    const writable = relation.writable && ({ owner: 'owned', owned: 'owner' } as const)[relation.writable as 'owner']
    const isPlain = forwards.every((route, i) => route === relation.routes[i])
    return {
      routes: routes.map((route) => reversed(route)),
      writable: isPlain ? (writable ?? relation.writable) : undefined,
    }
  }

  /** Fits the routes to the field's type, and applies the options that every helper takes. */
  #finish(entity: Entity, name: string, options: CommonOptions, built: Built): Relation {
    const { sdl } = this.entities
    const field = sdlField(sdl, entity.name, name)
    const type = field && typeNameOf(field.type)
    const members = type ? sdl.members.get(type) : undefined
    const reached = [...new Set(built.routes.map((route) => lastStop(route).entity))]
    const targets = reached.filter((target) => !type || (members ?? [type]).includes(target.name))
    if (targets.length === 0) {
      throw new Mistake(`It leads to ${reached.map((t) => t.name).join(' and ')}, but the field's type is ${type}.`)
    }
    const single = field ? listDepthOf(field.type) === 0 : (built.single ?? false)
    const polymorphic = members !== undefined || targets.length > 1
    if (field && polymorphic && !single) {
      throw new Mistake('A list cannot mix types. Give the field one object type, or add one field for each member.')
    }
    const bound = <T>(given: T | PerRequest['call']): T | PerRequest =>
      typeof given === 'function'
        ? this.entities.argumentDefaults.perRequest(entity.name, name, given as PerRequest['call'])
        : given
    const [where, orderBy] = [bound<Where | undefined>(options.where), bound<OrderBy | undefined>(options.orderBy)]
    const routes = targets.map((target) => {
      const ways = built.routes.filter((route) => lastStop(route).entity === target)
      if (ways.length > 1 && ways.some((way) => namedStops(way).size > 0)) {
        throw new Mistake('`as` cannot be used where the chain branches over the members of a polymorphic relation.')
      }
      const route = constrain(ways.length > 1 ? union(ways) : ways[0]!, { ...options, where })
      const hasKeylessStep = route.steps.some(({ join }) => ['union', 'first', 'elements'].includes(join.kind))
      if (hasKeylessStep || !reachesEachOnce(route)) requireKey(target)
      return route
    })
    return {
      name,
      routes,
      polymorphic,
      single,
      orderBy,
      where: where instanceof PerRequest ? where : undefined,
      batch: options.strategy === 'batch',
      writable: built.writable,
    }
  }
}

/** A relation's routes as a part of another relation, whose edges do not carry its pivot or named rows. */
function anonymous(relation: Relation): Route[] {
  return hopRoutes(relation).map((route) => mapStops(route, (to) => ({ ...to, as: undefined })))
}

type Constraints = Omit<HopOptions, 'relation' | 'where'> & { where?: Where | PerRequest }

function constrain(route: Route, { where, trashed, maxDepth, as }: Constraints): Route {
  let result = withTrashed(route, trashed)
  if (maxDepth !== undefined) {
    const { join } = result.steps.at(-1)!
    if (join.kind !== 'walk') throw new Mistake('`maxDepth` applies only to a walk, such as `descendants`.')
    result = withLastJoin(result, { ...join, maxDepth: Math.min(maxDepth, join.maxDepth ?? maxDepth) })
  }
  if (as && !lastStop(result).entity.exposed) throw new Mistake(`\`as: '${as}'\` needs a type that is in the SDL.`)
  return withLastStop(result, (to) => ({ where: where ? [...to.where, where] : to.where, as: as ?? to.as }))
}
