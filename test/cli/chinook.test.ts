// CHINOOK_DIR names a folder with the Chinook sample database as sqlite.sql, postgres.sql and mysql.sql, each maybe gzipped.

import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { familyOf } from '../support/engines.js'
import { engines, scratch } from '../support/scratch.js'
import { folder, selectEverything, serve, succeeds } from './support.js'

const { CHINOOK_DIR } = process.env
if (!CHINOOK_DIR) process.stdout.write('CHINOOK_DIR is not set, so the tests on Chinook are left out.\n')

function script(engine) {
  const file = join(CHINOOK_DIR, `${familyOf(engine)}.sql`)
  return new TextDecoder().decode(existsSync(file) ? readFileSync(file) : gunzipSync(readFileSync(`${file}.gz`)))
}

test.runIf(CHINOOK_DIR).each(engines)('init, check and serve work on Chinook on %s with no edit', async (engine) => {
  const database = await scratch(engine)
  onTestFinished(() => database.drop())
  await database.run(script(engine))
  const cwd = folder()
  expect((await succeeds(['init', '--database', database.url], { cwd })).stderr).toMatch(
    /^Note: secrets are guessed.*\n$/,
  )
  expect(readFileSync(join(cwd, 'relations.config.ts'), 'utf8')).not.toContain('types:')
  await succeeds(['check'], { cwd })

  for (const server of [await serve([], { cwd }), await serve(['--database', database.url])]) {
    expect(await selectEverything(server)).toBeGreaterThan(500)
    expect(
      await server.data(`{
        track(id: 1) { unitPrice playlistsCount album { artist { name } } }
        employee(id: 8) { ancestors { id } }
        customer(id: 1) { supportRep { customersCount } }
      }`),
    ).toEqual({
      track: { unitPrice: '0.99', playlistsCount: 3, album: { artist: { name: 'AC/DC' } } },
      employee: { ancestors: [{ id: '6' }, { id: '1' }] },
      customer: { supportRep: { customersCount: 21 } },
    })
    await server.stop()
  }
})
