// Nested lists built as Joinery builds them, beside each engine's JSON aggregate: their time, and what goes wrong.
// The statements are written by hand and run on the bare drivers. Usage: node bench/lists.mjs [ENGINE...]
import assert from 'node:assert/strict'
import { availableEngines, createScratch } from './lib/scratch.mjs'

const ROUNDS = 31
const WARM_UP_ROUNDS = 2
const FAN_OUT = 10

const tableOf = (name, size, parent) => ({
  name,
  size,
  columns: { id: 'integer', parent_id: 'integer', votes: 'integer', body: 'string' },
  references: parent ? { parent_id: parent } : {},
  row: (n) => [n, Math.ceil(n / FAN_OUT), (n * 7919) % 1000, `Row ${n} of ${name} says "hello" in some forty letters`],
})
const TABLES = [tableOf('users', 100), tableOf('posts', 1_000, 'users'), tableOf('comments', 10_000, 'posts')]
const CASES = { 'One level': ['posts', 'comments'], 'Two levels': ['users', 'posts', 'comments'] }
const COLUMNS = ['id', 'votes', 'body']

/** A form gives the SQL of a list from its cells (`[name, SQL]`, a nested list last), its FROM and WHERE, and its order. */
const valuesOf = (cells) => cells.map(([, value]) => value)
const pairsOf = (cells) => cells.map(([name, value]) => `'${name}', ${value}`)
const textsOf = (cells, quote) =>
  cells.map(([name, value]) => (name === 'list' ? value : quote(value, name === 'body')))

function jsonForms(array, object, aggregate) {
  return {
    arrays: (cells, from, order) => `(select ${aggregate(`${array}(${valuesOf(cells)})`, order)} ${from})`,
    objects: (cells, from, order) => `(select ${aggregate(`${object}(${pairsOf(cells)})`, order)} ${from})`,
  }
}

function groupConcat(cells, from, order) {
  const texts = textsOf(cells, (value, isText) =>
    isText ? `if(${value} is null, 'null', json_quote(${value}))` : `coalesce(${value}, 'null')`,
  )
  const rows = `group_concat(concat(concat_ws(',', ${texts}), ',') order by ${order} separator '')`
  return `(select concat('[', coalesce(${rows}, ''), count(*), ']') ${from})`
}

const FORMS = {
  SQLite: {
    text(cells, from, order) {
      const row = `concat_ws(',', ${textsOf(cells, (value) => `json_quote(${value})`)})`
      return `(select '[' || coalesce(group_concat(${row}, ',' order by ${order}), '') || ']' ${from})`
    },
    ...jsonForms('json_array', 'json_object', (row, order) => `json_group_array(${row} order by ${order})`),
  },
  PostgreSQL: {
    text(cells, from, order) {
      const texts = textsOf(cells, (value, isText) => `coalesce(${isText ? `to_json(${value})` : value}::text, 'null')`)
      return `'[' || array_to_string(array(select concat_ws(',', ${texts}) ${from} order by ${order}), ',') || ']'`
    },
    ...jsonForms('json_build_array', 'json_build_object', (row, order) => `json_agg(${row} order by ${order})`),
  },
  MariaDB: {
    text: groupConcat,
    ...jsonForms('json_array', 'json_object', (row, order) => `json_arrayagg(${row} order by ${order})`),
  },
  // It takes no ORDER BY, so it is spared the sort.
  MySQL: { text: groupConcat, ...jsonForms('json_array', 'json_object', (row) => `json_arrayagg(${row})`) },
}

function listOf(form, [parent, table, ...below]) {
  const cells = COLUMNS.map((column) => [column, `${table}.${column}`])
  if (below.length > 0) cells.push(['list', listOf(form, [table, ...below])])
  return form(cells, `from ${table} where ${table}.parent_id = ${parent}.id`, `${table}.votes desc, ${table}.id`)
}

/** A parsed list of any form, as rows of values. `depth` is the number of lists inside it. */
function rowsOf(list, depth, isOrdered) {
  const width = COLUMNS.length + Math.sign(depth)
  const rows =
    typeof list[0] === 'object'
      ? list.map((row) => (Array.isArray(row) ? row : [...COLUMNS, 'list'].slice(0, width).map((name) => row[name])))
      : Array.from({ length: Math.floor(list.length / width) }, (_, i) => list.slice(i * width, (i + 1) * width))
  const nested = rows.map((row) => (depth > 0 ? row.with(-1, rowsOf(row.at(-1), depth - 1, isOrdered)) : row))
  return isOrdered ? nested : nested.sort((a, b) => a[0] - b[0])
}

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))]

async function measure(database, product, tables) {
  const forms = Object.values(FORMS[product]).map((form) => {
    const type = product.startsWith('M') ? 'char' : 'text'
    const sql = `select cast(${listOf(form, tables)} as ${type}) as v from ${tables[0]} order by id`
    return { times: [], run: async () => (await database.rows(sql)).map(({ v }) => JSON.parse(v)) }
  })
  const answers = []
  for (const { run } of forms) answers.push((await run()).map((v) => rowsOf(v, tables.length - 2, product !== 'MySQL')))
  for (const answer of answers) assert.deepEqual(answer, answers[0])

  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    for (const turn of forms.keys()) {
      const { run, times } = forms[(round + turn) % forms.length]
      const start = performance.now()
      await run()
      if (round >= WARM_UP_ROUNDS) times.push(performance.now() - start)
    }
  }
  const [text, ...others] = forms.map(({ times }) => times)
  const ratios = others.map((times) => {
    const byRound = times.map((time, round) => time / text[round])
    const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(byRound, share).toFixed(1))
    return `${median}× (${low} to ${high})`
  })
  return [`${quantile(text, 0.5).toFixed(0)} ms`, ...ratios]
}

const PAIR = '(select 1 as n union all select 2) t'
const HAZARDS = {
  SQLite: {
    'A list from a derived table': 'select json_array(list) as v from (select json_array(1, 2) as list limit 1)',
  },
  MariaDB: {
    'Ten rows, cut at 8 bytes':
      'set statement group_concat_max_len = 8 for select json_arrayagg(id order by id) as v from users where id between 11 and 20',
    'The same with GROUP_CONCAT and a count':
      "set statement group_concat_max_len = 8 for select concat('[', group_concat(id order by id), ',', count(*), ']') as v from users where id between 11 and 20",
    'A list with a default': `select cast(json_array(coalesce((select json_arrayagg(n) from ${PAIR}), '[]')) as char) as v`,
  },
  MySQL: {
    'ORDER BY in the aggregate': `select json_arrayagg(n order by n desc) as v from ${PAIR}`,
    'ORDER BY in a derived table':
      'select cast(json_arrayagg(id) as char) as v from (select id from users where id < 4 order by id desc) t',
  },
}

const engines = process.argv.length > 2 ? process.argv.slice(2) : availableEngines
const missing = engines.filter((engine) => !availableEngines.includes(engine))
if (missing.length > 0) {
  console.error(
    `Cannot run on ${missing}. The engines are sqlite, postgres (POSTGRES_URL), mysql (MYSQL_URL) and mariadb (MARIADB_URL).`,
  )
  process.exit(2)
}

const hazards = []
console.log('| Engine | Lists | Text | JSON arrays | JSON objects |\n|---|---|--:|--:|--:|')
for (const engine of engines) {
  const database = await createScratch(engine)
  try {
    const [product] = database.version.split(' ')
    await database.load(TABLES)
    if (engine === 'postgres') await database.rows('set jit = off')
    if (['mysql', 'mariadb'].includes(engine)) await database.rows('set session group_concat_max_len = 268435456')
    for (const [name, tables] of Object.entries(CASES)) {
      console.log(`| ${[database.version, name, ...(await measure(database, product, tables))].join(' | ')} |`)
    }
    for (const [name, sql] of Object.entries(HAZARDS[product] ?? {})) {
      const outcome = await database.rows(sql).then(
        ([{ v }]) => (typeof v === 'string' ? v : JSON.stringify(v)),
        (error) => error.code,
      )
      hazards.push(`${database.version}. ${name}: ${outcome}`)
    }
  } finally {
    await database.drop()
  }
}
console.log(`\n${hazards.join('\n')}`)
