// The resolvers of the served schema. Most find their value already fetched; the others turn to a loader.

import { isDeepStrictEqual } from 'node:util'
import {
  defaultFieldResolver,
  defaultTypeResolver,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getNullableType,
  isAbstractType,
  isListType,
  isObjectType,
} from 'graphql'
import type { Binding } from '../api/bindings.js'
import type { ResolverWithNeeds } from '../config/types.js'
import { codedError } from '../errors.js'
import { Fetched } from '../hydrate/fetched.js'
import { usableFields } from '../model/fields.js'
import type { Entity, Field } from '../model/model.js'
import { planField, requireAccess } from '../plan/fields/row.js'
import type { Arguments } from '../plan/selection.js'
import { withJoinery } from './context.js'
import type { FieldRequest } from './fetch.js'
import { pathKey } from './in-place.js'
import { loadColumns, loadField, loadRoot, parentKey, type RowKey } from './loaders.js'
import { type RequestState, type Runtime, stateOf } from './request-state.js'

type Resolve = GraphQLFieldResolver<unknown, unknown, Arguments>
type Properties = Record<string, unknown>

/** The resolver for every field but the generated mutations. */
export function resolverFor(runtime: Runtime, binding: Binding): Resolve {
  switch (binding.kind) {
    case 'part':
      return (parent, args, context, info) => {
        const fetched = Fetched.field(parent, info.fieldNodes[0]!)
        return fetched ? fetched.value : defaultFieldResolver(parent, args, context, info)
      }
    case 'root':
    case 'lookup':
      return (_parent, args, context, info) => {
        const state = stateOf(runtime, context, info)
        const fetched = Fetched.field(state.handover?.fetched, info.fieldNodes[0]!)
        return fetched
          ? fetched.value
          : loadRoot(state, { info, args, plan: (p, slot, selected) => planField(p, slot, binding, selected) })
      }
    case 'resolver':
      return ownResolver(runtime, binding, binding.resolver)
    case 'column':
      return columnResolver(runtime, binding)
    default:
      return relationResolver(runtime, binding)
  }
}

/** A fetched row knows its type. Any other object is left to the user's `__resolveType`, or to its `__typename`. */
export function resolveFetchedTypes(schema: GraphQLSchema): void {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isAbstractType(type)) continue
    const resolveType = type.resolveType ?? defaultTypeResolver
    type.resolveType = (value, ...rest) => Fetched.typeName(value) ?? resolveType(value, ...rest)
  }
}

/** A pivot type has several entities, and a fetched row knows which is its own. */
function entityOf({ model }: Runtime, { type }: Binding, parent: unknown): Entity {
  const entity = Fetched.row(parent)?.entity
  return entity?.name === type ? entity : model.entities.get(type)!
}

function allowed<T>(state: RequestState, entity: Entity, binding: Binding, then: () => T): T | Promise<T> {
  // The executor still visits every row that is left, and a rejected promise for each would fill the heap.
  if (state.budget.refusal) throw state.budget.refusal
  const settled = state.access.settle(() => requireAccess(state, entity, binding))
  return settled ? settled.then(then) : then()
}

/** A getter of the object's class counts. What every object inherits, such as `constructor`, does not. */
function has(parent: unknown, name: string): boolean {
  return (
    (parent as Properties)[name] !== undefined && (!(name in Object.prototype) || Object.hasOwn(parent as object, name))
  )
}

const hasArguments = (args: Arguments) => Object.keys(args).length > 0

function requireKey(state: RequestState, entity: Entity, parent: unknown, wanted: string): RowKey {
  const key = parentKey(state, entity, parent)
  if (key !== undefined) return key
  throw new Error(`A resolver returned a ${entity.name} that has neither ${wanted} nor a key to load it by.`)
}

function replayOf({ requests }: Runtime, { rootValue, path }: GraphQLResolveInfo) {
  return requests.get(rootValue as object)?.replays?.get(pathKey(path))
}

function columnResolver(runtime: Runtime, binding: Binding): Resolve {
  const { name } = binding
  return (parent, args, context, info) => {
    const fetched = Fetched.field(parent, info.fieldNodes[0]!)
    // A wrapper may have changed the row's property. With arguments, each alias has a value of its own.
    if (fetched) {
      if (fetched.value instanceof Error || !has(parent, name) || hasArguments(args)) return fetched.value
      const replayed = replayOf(runtime, info)?.(parent)
      return replayed === undefined ? (parent as Properties)[name] : replayed
    }
    const state = stateOf(runtime, context, info)
    const entity = entityOf(runtime, binding, parent)
    const field = entity.fields.get(name)!
    return allowed(state, entity, binding, () => {
      // Only the database can tell whether `showWhen` holds of a row.
      if (field.showWhen || (field.perRequest && hasArguments(args))) {
        const plan: FieldRequest['plan'] = (p, slot, selected) => planField(p, slot, binding, selected)
        const reason = `${binding.type}.${name} ${whyLoaded(entity, binding, parent, false)}.`
        const loading = loadField(
          state,
          entity,
          parentKey(state, entity, parent) ?? (field.showWhen ? null : requireKey(state, entity, parent, name)),
          { info, args, plan },
          reason,
        )
        return loading ? loading.then((loaded) => (loaded ? loaded.value : null)) : null
      }
      if (has(parent, name)) {
        const value = (parent as Properties)[name]
        return typeof value === 'function' ? value.call(parent, args, context, info) : value
      }
      return loadColumns(state, entity, requireKey(state, entity, parent, name), [field], info).then((loaded) => {
        const value = loaded ? (loaded.row as unknown as Properties)[name] : null
        state.budget.spend(String(info.path.key).length + Buffer.byteLength(JSON.stringify(value)) + 4)
        return value
      })
    })
  }
}

function relationResolver(runtime: Runtime, binding: Binding): Resolve {
  return (parent, args, context, info) => {
    const fetched = Fetched.field(parent, info.fieldNodes[0]!)
    // A wrapper may have changed the arguments since the field was planned.
    const isWrapped = info.parentType.getFields()[info.fieldName]?.resolve !== binding.resolve
    if (fetched && (!isWrapped || isDeepStrictEqual({ ...args }, { ...fetched.output.args }))) return fetched.value
    const state = stateOf(runtime, context, info)
    const entity = entityOf(runtime, binding, parent)
    return allowed(state, entity, binding, async () => {
      const key = parentKey(state, entity, parent)
      // An object that is not stored can still bring its relations along.
      if (key === undefined && has(parent, binding.name)) return (parent as Properties)[binding.name]
      const plan: FieldRequest['plan'] = (p, slot, selected) => planField(p, slot, binding, selected)
      const reason = `${binding.type}.${binding.name} ${whyLoaded(entity, binding, parent, fetched !== undefined)}.`
      const variant = isWrapped ? JSON.stringify(args) : ''
      const loaded = await loadField(
        state,
        entity,
        key ?? requireKey(state, entity, parent, binding.name),
        { info, args, plan },
        reason,
        variant,
      )
      return loaded ? loaded.value : nothing(binding, info)
    })
  }
}

function whyLoaded(entity: Entity, binding: Binding, parent: unknown, wasFetched: boolean): string {
  if (wasFetched) return 'had its arguments changed by a wrapper'
  if (binding.kind === 'relation' && entity.relations.get(binding.relation)!.batch) return "has the strategy 'batch'"
  return parent instanceof Fetched ? 'was not planned with its parent' : 'is below an object that a resolver returned'
}

/** The value of a relation of a row that is missing or hidden. */
function nothing(binding: Binding, info: GraphQLResolveInfo): unknown {
  if (isListType(getNullableType(info.returnType))) return []
  const use = binding.kind === 'relation' ? binding.use : 'one'
  if (use === 'count') return 0
  if (use === 'aggregate') return { count: 0, sum: {}, avg: {}, min: {}, max: {} }
  return use === 'connection'
    ? { nodes: [], edges: [], totalCount: 0, pageInfo: { hasNextPage: false, hasPreviousPage: false } }
    : null
}

/** The user's resolver, with its field's policy checked, its parent completed and `context.joinery` in place. */
function ownResolver(runtime: Runtime, binding: Binding, own: ResolverWithNeeds<unknown>): Resolve {
  const resolve = (own.resolve ?? defaultFieldResolver) as Resolve
  const isMapped = runtime.model.entities.has(binding.type)
  return (parent, args, given, info) => {
    const replay = replayOf(runtime, info)
    if (replay) return replay(parent)
    const context = withJoinery(runtime, given)
    if (!isMapped) return resolve(parent, args, context, info)
    const state = stateOf(runtime, given, info)
    const entity = entityOf(runtime, binding, parent)
    const needs = entity.needs.get(binding.name)!
    const call = (completed: unknown) => resolve(completed, args, context, info)
    const stored = entity.storedNeeds.get(binding.name)!
    const callWithStored = (completed: unknown) =>
      withStored(state, entity, parent, stored, info, (values) => call({ ...(completed as object), ...values }))
    return allowed(state, entity, binding, () =>
      withColumns(
        state,
        entity,
        parent,
        { needs, declared: !!own.needs },
        info,
        stored.length > 0 ? callWithStored : call,
      ),
    )
  }
}

/**
 * A resolver that the application's schema adds to a mapped type gets the parent that a resolver in the config would
 * get.
 */
export function completeParents(runtime: Runtime, merged: GraphQLSchema): GraphQLSchema {
  for (const [name, entity] of runtime.model.entities) {
    const type = merged.getType(name)
    for (const field of isObjectType(type) ? Object.values(type.getFields()) : []) {
      const { resolve } = field
      if (!resolve || runtime.bindings.of(field)) continue
      field.resolve = (parent, args, context, info) => {
        const call = (completed: unknown) => resolve(completed, args, context, info)
        if (Fetched.row(parent)) return call(parent)
        const state = stateOf(runtime, context, info)
        const needs = state.access.settle(() =>
          usableFields(entity).filter((one) => state.access.allows(entity, one.name)),
        )
        const complete = (needs: Field[]) => withColumns(state, entity, parent, { needs, declared: false }, info, call)
        return needs instanceof Promise ? needs.then(complete) : complete(needs)
      }
    }
  }
  return merged
}

/** Loads what a parent lacks. Columns that were not declared in `needs` are left out where there is no row to load. */
function withColumns(
  state: RequestState,
  entity: Entity,
  parent: unknown,
  { needs, declared }: { needs: readonly Field[]; declared: boolean },
  info: GraphQLResolveInfo,
  resolve: (completed: unknown) => unknown,
): unknown {
  const call = (completed: unknown) => {
    const unfit = needs.find(({ name }) => (completed as Properties)[name] instanceof Error)
    if (!unfit) return resolve(completed)
    // The column's own error quotes its value, which this reader may not be allowed to see.
    return entity.fields.has(unfit.name) && !Object.hasOwn(entity.fieldPolicy, unfit.name)
      ? (completed as Properties)[unfit.name]
      : unfitNeed(entity, info)
  }
  const missing = needs.filter(({ name }) => !has(parent, name))
  if (missing.length === 0 || (!declared && parentKey(state, entity, parent) === undefined)) return call(parent)
  return loadColumns(state, entity, requireKey(state, entity, parent, missing[0]!.name), missing, info).then(
    (loaded) => {
      if (!loaded) return declared ? null : call(parent)
      const columns = Object.fromEntries(missing.map(({ name }) => [name, (loaded.row as unknown as Properties)[name]]))
      // The application's object may be shared between requests, so it is not written to.
      return call(Object.assign(Object.create(Object.getPrototypeOf(parent)), parent, columns))
    },
  )
}

/** Gives a resolver the stored values of the `needs` that `showWhen` may hide. */
function withStored(
  state: RequestState,
  entity: Entity,
  parent: unknown,
  needs: readonly Field[],
  info: GraphQLResolveInfo,
  resolve: (values: Properties) => unknown,
): unknown {
  const from = (row: unknown) => {
    const values = needs.map(({ name }) => [name, (row as Properties)[name]] as const)
    return values.some(([, value]) => value instanceof Error)
      ? unfitNeed(entity, info)
      : resolve(Object.fromEntries(values))
  }
  const fetched = Fetched.stored(parent) ?? {}
  if (needs.every(({ name }) => has(fetched, name))) return from(fetched)
  const key = parentKey(state, entity, parent)
  if (key === undefined) return from(parent)
  const unmasked = needs.map((field) => ({ ...field, showWhen: undefined }))
  return loadColumns(state, entity, key, unmasked, info, 'stored').then((loaded) => (loaded ? from(loaded.row) : null))
}

function unfitNeed(entity: Entity, { fieldName }: GraphQLResolveInfo): Error {
  return codedError(
    'INTERNAL_SERVER_ERROR',
    `A stored value that ${entity.name}.${fieldName} needs does not fit its type.`,
  )
}
