import type { GraphQLSchema } from 'graphql'
import { type Binding, Bindings } from './api/bindings.js'
import { servedDocument } from './api/document.js'
import { executableSchema } from './api/schema.js'
import { limitsOf, liveOf, poolOf } from './config/define.js'
import { sdlSources } from './config/sdl-files.js'
import type { Config } from './config/types.js'
import { validateConfig } from './config/validate.js'
import type { CursorKeys } from './cursors/format.js'
import { cursorKeysOf } from './cursors/keys.js'
import { readCatalog } from './db/catalog/read.js'
import { connect } from './db/connect.js'
import type { Database } from './db/database.js'
import { kyselyOn } from './db/kysely.js'
import { warn } from './errors.js'
import { withErrorCosts } from './execute/error-costs.js'
import { Executions } from './execute/executions.js'
import { FastPath } from './execute/fast-path.js'
import { withGlobalId } from './execute/global-ids.js'
import { LiveQueries } from './execute/live/hub.js'
import { liveResolve, liveSubscribe } from './execute/live/resolvers.js'
import { hasInheritedNames } from './execute/null-prototype.js'
import { type Runtime, stateOf } from './execute/request-state.js'
import { resolveFetchedTypes, resolverFor } from './execute/resolvers.js'
import { Statements } from './execute/statements.js'
import { buildModel, type ModelInput } from './model/build.js'
import { Problems } from './model/problems.js'
import { checkConfigFilters } from './plan/check.js'
import { DIALECTS } from './sql/dialects/index.js'
import { mutate } from './write/mutate.js'
import { ownTransaction } from './write/own-transaction.js'

/** A running gateway, as the plugin, the server and the commands see it. */
export interface Core {
  readonly config: Config
  readonly runtime: Runtime
  readonly schema: GraphQLSchema
  readonly fastPath: FastPath
  /** Warnings that have already been emitted. `joinery check` also counts them. */
  readonly warnings: readonly string[]
  /** Ends the live queries, and closes the connections that the gateway opened. */
  close(): Promise<void>
}

/** Rejects with a SetupError that holds every mistake it could find. */
export async function openCore(config: Config): Promise<Core> {
  checkConfig(config)
  const sources = await sdlSources(config)
  const database = await connect(config)
  try {
    const schemas = Object.values(config.types ?? {}).flatMap(({ table }) =>
      table?.includes('.') ? [table.split('.')[0]!] : [],
    )
    const catalog = await readCatalog(database, schemas, config.session !== undefined)
    return assembleCore({ config, sources, catalog }, database, await cursorKeysOf(config, database))
  } catch (error) {
    await database.close()
    throw error
  }
}

/** An unknown key of a type does not keep the model from being built, so it waits to be reported with the model's mistakes. */
export function checkConfig(config: Config): void {
  const found = validateConfig(config)
  if (found.some(({ path, unknown }) => !unknown || path[0] !== 'types')) problemsOf(config).throwIfAny()
}

function problemsOf(config: Config): Problems {
  const problems = new Problems(config)
  for (const { path, message } of validateConfig(config)) problems.add(path, message)
  return problems
}

/** All of start-up that needs no I/O. The catalog's engine decides the dialect. */
export function assembleCore(input: ModelInput, database: Database, cursorKeys: CursorKeys): Core {
  const { config, catalog } = input
  const { engine } = catalog
  const dialect = DIALECTS[engine.name]
  const limits = limitsOf(config)
  const problems = problemsOf(config)
  const model = buildModel(input, problems)
  checkConfigFilters(model, config, limits, problems)
  if (config.session && !engine.transactionSettings)
    problems.add(['session'], 'needs PostgreSQL, whose row-level security it is for.')
  const bindings = new Bindings()
  const document = servedDocument(model, config, bindings, problems)
  problems.throwIfAny()

  const instance = typeof config.database === 'string' ? undefined : config.database
  const runtime: Runtime = {
    engine,
    dialect,
    limits,
    model,
    bindings,
    database,
    cursorKeys,
    statements: new Statements(
      { engine, dialect, limits, stoppable: !database.primary.unstoppable },
      config.preparedStatements ?? true,
    ),
    hasInheritedNames: hasInheritedNames(model),
    triggerMessages: config.triggerMessages ?? false,
    session: config.session,
    db: instance ?? kyselyOn(database.protocol, database.primary),
    kyselyOn: (lender) => kyselyOn(database.protocol, lender, instance?.getExecutor().plugins),
    transaction: ownTransaction,
    requests: new Executions(),
  }
  const live = liveOf(config)
  runtime.live = live && new LiveQueries(runtime, live, poolOf(config).size)
  for (const binding of bindings.all) giveResolvers(runtime, binding)
  const schema = executableSchema(document, config, bindings, problems)
  problems.throwIfAny()
  resolveFetchedTypes(schema)
  model.argumentDefaults.fillFrom(schema)
  problems.warnings.forEach(warn)
  const close = () => {
    runtime.live?.close()
    return database.close()
  }
  return { config, runtime, schema, fastPath: new FastPath(runtime), warnings: problems.warnings, close }
}

function giveResolvers(runtime: Runtime, binding: Binding): void {
  if (binding.kind === 'write') {
    binding.resolve = (_parent, args, context, info) => mutate(stateOf(runtime, context, info), binding, args, info)
    return
  }
  const resolve = withGlobalId(runtime.model, binding, resolverFor(runtime, binding))
  binding.resolve = withErrorCosts(runtime, binding.live ? liveResolve(resolve) : resolve)
  if (binding.live) binding.subscribe = liveSubscribe(runtime)
}
