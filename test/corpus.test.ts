// After a change to the compiler, `npx vitest run test/corpus.test.ts --update` rewrites the files in corpus/sql/.

import { describe, expect, test } from 'vitest'
import { sdlSources } from '../src/config/sdl-files.js'
import { assembleCore } from '../src/core.js'
import { PROTOCOLS } from '../src/db/drivers/protocols.js'
import { gatewayOver } from '../src/gateway.js'
import { cases } from './corpus/cases.js'
import { catalogOf, dialects } from './corpus/catalogs.js'
import { readable } from './corpus/readable.js'
import { world } from './oracle/bench.js'
import { configOf } from './oracle/describe.js'
import { SEED } from './oracle/dice.js'
import { tablesFor } from './oracle/rows.js'
import { types } from './oracle/world.js'
import { familyOf } from './support/engines.js'
import { engines } from './support/scratch.js'

const names = Object.keys(cases)

/** Gives the SQL of a query in one dialect. The database behind it takes note of a statement and never answers. */
async function recorder(engine) {
  let record = null
  const database = {
    engine,
    protocol: PROTOCOLS[familyOf(engine)],
    primary: {},
    read: ({ sql }) => new Promise(() => record(sql)),
  }
  const config = { database: 'sqlite:unused', ...configOf(types) }
  const catalog = catalogOf(engine, tablesFor(SEED))
  const gateway = gatewayOver(assembleCore({ config, sources: await sdlSources(config), catalog }, database))
  return (query) =>
    new Promise((resolve, reject) => {
      record = resolve
      gateway.execute({ query }).then(({ errors }) => reject(errors?.[0]), reject)
    })
}

const sqlIn = Object.fromEntries(await Promise.all(dialects.map(async (dialect) => [dialect, await recorder(dialect)])))

/** MariaDB's settings are the same for every statement, so they are shown for the first case only. */
function section(dialect, sql, name) {
  const [, settings, statement] = /^(set statement .*? for )?(.*)$/s.exec(sql)
  const formatted = readable(dialect, statement)
  return settings && name === names[0] ? `${settings.trim()}\n${formatted}` : formatted
}

test.each(names)('the SQL of %s is that of its snapshot', async (name) => {
  const sections = [`-- ${cases[name]}`]
  for (const dialect of dialects)
    sections.push(`-- ${dialect}\n${section(dialect, await sqlIn[dialect](cases[name]), name)};`)
  await expect(`${sections.join('\n\n')}\n`).toMatchFileSnapshot(`corpus/sql/${name}.sql`)
})

describe.each(engines)('the corpus on %s', (engine) => {
  const app = world(engine, SEED)

  test.each(names)('%s is answered as the oracle does, by the statement of its snapshot', async (name) => {
    const query = cases[name]
    expect(await app.fault({ query })).toBeUndefined()

    const { statements } = await app.paths.fast({ query })
    expect(statements[0].sql).toBe(await sqlIn[engine](query))
  })
})
