import { isRecord } from '../util/is-record.js'
import { didYouMean } from '../util/suggest.js'
import type { RelationConfig } from './relations.js'

/** A mistake in the config, at a path of keys. */
export interface ConfigProblem {
  path: string[]
  message: string
  /** The key is not known, as opposed to its value being wrong. */
  unknown?: boolean
}

type Report = (path: string[], message: string, unknown?: boolean) => void
type Rule = (value: unknown, path: string[], report: Report) => void

/** Checks the keys and the kinds of value of a config. What its names refer to is checked by the model. */
export function validateConfig(config: unknown): ConfigProblem[] {
  const problems: ConfigProblem[] = []
  CONFIG(config, [], (path, message, unknown) => problems.push({ path, message, unknown }))
  return problems
}

function is(expected: string, test: (value: unknown) => boolean): Rule {
  return (value, path, report) => {
    if (!test(value)) report(path, value === undefined ? `is missing: it must be ${expected}.` : `must be ${expected}.`)
  }
}

function shape(rules: Record<string, Rule>, required: string[] = []): Rule {
  return (value, path, report) => {
    if (!isRecord(value)) return report(path, 'must be an object.')
    for (const key of new Set([...required, ...Object.keys(value)])) {
      if (!Object.hasOwn(rules, key))
        report([...path, key], `is not a known key.${didYouMean(key, Object.keys(rules))}`, true)
      else if (value[key] !== undefined || required.includes(key)) rules[key]!(value[key], [...path, key], report)
    }
  }
}

function each(rule: Rule): Rule {
  return (value, path, report) => {
    if (!isRecord(value)) return report(path, 'must be an object.')
    for (const [key, item] of Object.entries(value)) rule(item, [...path, key], report)
  }
}

function either(simple: (value: unknown) => boolean, otherwise: Rule): Rule {
  return (value, path, report) => (simple(value) ? undefined : otherwise(value, path, report))
}

const isName = (value: unknown) => typeof value === 'string' && value !== ''
const isNames = (value: unknown) => Array.isArray(value) && value.every(isName)
const isBoolean = (value: unknown) => typeof value === 'boolean'
const isFunction = (value: unknown) => typeof value === 'function'
const oneOf = (...values: unknown[]) => is(values.map((v) => `'${v}'`).join(' or '), (value) => values.includes(value))

const anything: Rule = () => {}
const name = is('a name', isName)
const names = is('a list of names', isNames)
const key = is('a name or a list of names', (v) => isName(v) || (isNames(v) && (v as string[]).length > 0))
const flag = is('true or false', isBoolean)
const callback = is('a function', isFunction)
const filter = is('a filter object', isRecord)
const integerFrom = (least: number) =>
  is(
    `a whole number from ${least} to 2147483647`,
    (v) => Number.isInteger(v) && Number(v) >= least && Number(v) < 2 ** 31,
  )
const count = integerFrom(1)
const trashed = oneOf('WITHOUT', 'WITH', 'ONLY')
const generate = shape({ connections: flag, aggregates: flag })

const COMMON = {
  where: either(isFunction, filter),
  orderBy: either(
    isFunction,
    is("a list such as [{ id: 'DESC' }]", (value) => Array.isArray(value) || isRecord(value)),
  ),
  trashed,
  strategy: oneOf('batch'),
}
const OWNER = { foreignKey: key, ownerKey: key }
const OWNED = { foreignKey: key, localKey: key }
const PIVOT = { pivot: name, wherePivot: filter }
const JUNCTION = { ...PIVOT, table: name, foreignPivotKey: key, relatedPivotKey: key, symmetric: flag }
const MORPH = { name, typeColumn: name, idColumn: name }
const HOP = either(
  isName,
  shape({ relation: name, where: filter, trashed, maxDepth: integerFrom(0), as: name }, ['relation']),
)
const hops: Rule = (value, path, report) => {
  if (!Array.isArray(value) || value.length === 0) return report(path, 'must be a list of at least one hop.')
  for (const [index, hop] of value.entries()) HOP(hop, [...path, String(index)], report)
}

/** For each helper: the rules of its arguments, and of its options. */
const HELPERS: Record<RelationConfig['kind'], [Record<string, Rule>, Record<string, Rule>]> = {
  belongsTo: [{ type: name }, OWNER],
  hasOne: [{ type: name }, OWNED],
  hasMany: [{ type: name }, OWNED],
  belongsToMany: [{ type: name }, JUNCTION],
  morphTo: [{}, MORPH],
  morphOne: [{ type: name }, MORPH],
  morphMany: [{ type: name }, MORPH],
  morphToMany: [{ type: name }, { ...MORPH, ...JUNCTION }],
  morphedByMany: [{ type: name }, { ...MORPH, ...JUNCTION }],
  belongsToJson: [{ type: name }, { ...OWNER, ...PIVOT }],
  hasManyJson: [{ type: name }, { ...OWNED, ...PIVOT }],
  through: [{ hops }, {}],
  reverse: [{ relation: is("written as 'Type.relation'", (v) => typeof v === 'string' && /^\w+\.\w+$/.test(v)) }, {}],
  merged: [{ relations: is('a list of at least one name', (v) => isNames(v) && (v as string[]).length > 0) }, {}],
  joinOn: [{ type: name, condition: callback }, {}],
}

const relation: Rule = (value, path, report) => {
  if (!isRecord(value) || !Object.hasOwn(HELPERS, String(value.kind))) {
    return report(path, "must be made by a helper such as hasMany('Post').")
  }
  const kind = value.kind as RelationConfig['kind']
  const [args, options] = HELPERS[kind]
  for (const [arg, rule] of Object.entries(args)) rule(value[arg], [...path, arg], report)
  shape({ ...COMMON, ...options }, kind.endsWith('Json') ? ['foreignKey'] : [])(value.options, path, report)
}

const WRITES: unknown[] = ['create', 'update', 'delete']
const GUARDS = { policy: callback, before: callback, after: callback }
// A policy that is undefined by mistake would open the operation to everyone.
const writeRule = (rules: Record<string, Rule>) =>
  either(isBoolean, (value, path, report) =>
    shape(rules, isRecord(value) && 'policy' in value ? ['policy'] : [])(value, path, report),
  )
const INPUT_RULE = writeRule({ ...GUARDS, fields: names, set: each(callback) })
const WRITE_RULES = shape({ create: INPUT_RULE, update: INPUT_RULE, delete: writeRule(GUARDS) })
const TYPE = shape({
  table: name,
  key: either((value) => Array.isArray(value) && value.length === 0, key),
  columns: each(name),
  computed: each(callback),
  relations: each(relation),
  softDelete: name,
  scopes: each(filter),
  morphName: name,
  policy: callback,
  fieldPolicy: each(callback),
  showWhen: each(callback),
  mutations: either(
    (value) => isBoolean(value) || (Array.isArray(value) && value.every((item) => WRITES.includes(item))),
    (value, path, report) =>
      isRecord(value)
        ? WRITE_RULES(value, path, report)
        : report(path, "must be true, a list out of 'create', 'update' and 'delete', or an object of rules."),
  ),
  generate,
})

const FIELD_RESOLVER = either(
  (value) => !isRecord(value) || !('resolve' in value || 'needs' in value),
  shape({ needs: names, resolve: callback, subscribe: callback }),
)
const eventTarget = is('an event target, such as that of createRedisEventTarget()', (value) =>
  ['addEventListener', 'removeEventListener', 'dispatchEvent'].every(
    (method) => isRecord(value) && isFunction(value[method]),
  ),
)
const isScalar = (value: unknown) => isRecord(value) && typeof value.serialize === 'function'

const CONFIG = shape(
  {
    database: is(
      'a URL, the path of a SQLite file or a Kysely instance (is DATABASE_URL set?)',
      (value) => isName(value) || (isRecord(value) && typeof value.executeQuery === 'function'),
    ),
    replicas: is('a list of URLs', isNames),
    schema: is('a glob or a list of globs', (value) => isName(value) || isNames(value)),
    typeDefs: is('SDL text, a document or a list of these', (value) =>
      [value].flat().every((item) => typeof item === 'string' || (isRecord(item) && item.kind === 'Document')),
    ),
    types: each(TYPE),
    queries: each(callback),
    session: callback,
    resolvers: each(either(isScalar, each(FIELD_RESOLVER))),
    live: either(isBoolean, shape({ fields: names, intervalMs: count, events: eventTarget, headers: names })),
    relay: flag,
    federation: either(
      isBoolean,
      shape({
        prefix: is(
          'letters and digits, such as "Shop"',
          (value) => typeof value === 'string' && /^[a-z]\w*$/i.test(value),
        ),
      }),
    ),
    context: callback,
    plugins: is('a list of Yoga plugins', Array.isArray),
    // Yoga lets every origin in where it finds no `origin`, so a misspelt key must not pass.
    cors: either(
      (value) => !isRecord(value),
      shape({
        origin: anything,
        methods: anything,
        allowedHeaders: anything,
        exposedHeaders: anything,
        credentials: anything,
        maxAge: anything,
      }),
    ),
    graphiql: either(isBoolean, shape({ examples: is('a list of operations', isNames) })),
    introspection: flag,
    generate,
    limits: shape({
      depth: count,
      fields: count,
      listSize: count,
      walkDepth: count,
      paths: count,
      responseBytes: count,
      requestBytes: count,
      timeoutMs: count,
      subscriptions: count,
      subscriptionMs: count,
    }),
    pool: shape({ size: count, acquireTimeoutMs: count }),
    preparedStatements: flag,
    explain: flag,
    triggerMessages: flag,
    cursorSecret: is('a text of at least 16 characters, or a list of that and earlier secrets', (value) => {
      const secrets = [value].flat()
      return secrets.every((secret) => typeof secret === 'string') && (secrets[0] ?? '').length >= 16
    }),
    onStatement: callback,
  },
  ['database'],
)
