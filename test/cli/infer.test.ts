import fc from 'fast-check'
import { Source } from 'graphql'
import { expect, test } from 'vitest'
import { INTEGER, TEXT } from '../../src/catalog.js'
import { assembleCore } from '../../src/core.js'
import { assemble } from '../../src/db/catalog/assemble.js'
import { CATALOGS } from '../../src/db/catalog/read.js'
import { PROTOCOLS } from '../../src/db/drivers/protocols.js'
import { configOf } from '../../src/infer/config.js'
import { morphPairs } from '../../src/infer/morph-pairs.js'
import { propose } from '../../src/infer/propose.js'
import { printSdl } from '../../src/infer/sdl.js'
import { isSecret } from '../../src/infer/secrets.js'

// Few names, so that they collide often.
const TABLES = [
  'user',
  'users',
  'Users',
  'user_group',
  'posts',
  'post_user',
  'query',
  'children',
  'a.b',
  '表',
  '2',
  'news',
]
const COLUMNS = [
  'ID',
  'user',
  'user_id',
  'userId',
  'post_id',
  'parent',
  'parent_id',
  'posts',
  'users_count',
  'and',
  '名',
  'token',
  'deleted_at',
  'owner_id',
  'id_user',
  'postid',
  'acting_user_id',
  'parent_post_id',
  'group_id',
]

const drafts = fc.uniqueArray(
  fc.record({
    name: fc.constantFrom(...TABLES),
    names: fc.shuffledSubarray(COLUMNS, { minLength: 1, maxLength: 4 }),
    key: fc.constantFrom('id', 'id', 'first', 'pair', 'none'),
    targets: fc.array(fc.nat(6), { maxLength: 4 }),
    isMorphed: fc.boolean(),
    visible: fc.constantFrom(true, true, true, false),
  }),
  { selector: ({ name }) => name, minLength: 1, maxLength: 5 },
)

function catalogOf(given) {
  const tables = given.map(({ name, names, key, targets, isMorphed, visible }) => {
    const primaryKey = { id: ['id'], first: names.slice(0, 1), pair: names.slice(0, 2), none: [] }[key]
    const all = new Set([...primaryKey, ...names, ...(isMorphed ? ['owner_type', 'owner_id'] : [])])
    return {
      id: name,
      name,
      schema: visible ? 'public' : 'other',
      visible,
      view: false,
      columns: [...all].map((column) => ({
        name: column,
        type: column === 'owner_type' ? TEXT : INTEGER,
        nullable: !primaryKey.includes(column),
      })),
      primaryKey,
      indexes: [],
      foreignKeys: names.flatMap((column, i) =>
        given[targets[i]] ? { columns: [column], target: given[targets[i]].name, references: [] } : [],
      ),
    }
  })
  return { engine: CATALOGS.postgres.engine, tables: assemble(tables) }
}

test('whatever the names and keys, the design starts, and each column is served or named', () => {
  const property = fc.property(drafts, fc.boolean(), (given, isStable) => {
    const catalog = catalogOf(given)
    const morphValues = new Map(catalog.tables.flatMap(morphPairs).map((pair) => [pair.typeColumn, ['Post', 'users']]))
    const survey = {
      unlisted: [],
      unreadable: new Map(),
      labels: new Map(),
      forms: new Map(),
      morphValues,
      keyless: new Set(),
      zeroed: new Set(),
      counters: new Set(),
      slow: new Set(),
    }
    const design = propose(catalog, survey, { isStable })
    fc.pre(design.roots.length > 0)
    const config = { database: 'unused', ...configOf(design) }
    const { model } = assembleCore(
      { config, sources: [new Source(printSdl(design))], catalog },
      { primary: {}, protocol: PROTOCOLS.postgres },
    ).runtime
    for (const { name, table } of design.types.values()) {
      const entity = model.entities.get(name)
      expect(entity.table).toBe(table)
      expect([...entity.fields.values()].map((field) => field.read.column.name)).toEqual(
        table.columns.filter((column) => !isSecret(table, column)).map((column) => column.name),
      )
    }
  })
  fc.assert(property, { seed: 1, numRuns: Number(process.env.INFER_RUNS ?? 100) })
})
