// Partners as an ORM's eager loading fetches them: whole rows, with one query after another for the relations.
import { rowFor, rowsFor } from './loaders.mjs'

export function eagerResolvers(db) {
  const profilesOf = db.prepareForKeys('select * from partner_profiles where partner_id in (:keys)')
  const countriesOf = db.prepareForKeys('select * from countries where id in (:keys)')
  const promocodesOf = db.prepareForKeys('select * from promocodes where partner_id in (:keys) order by id')
  const countsOf = db.prepareForKeys(
    'select partner_id, count(*) as total from promocodes where partner_id in (:keys) group by partner_id',
  )
  const pages = {}

  async function partners(_root, { limit }) {
    pages[limit] ??= db.prepare(`select * from partners order by id limit ${limit}`)
    const rows = await pages[limit]()
    const ids = rows.map((row) => row.id)
    const countryIds = rows.map((row) => row.country_id)
    const profiles = rowFor(ids, await profilesOf(ids), 'partner_id')
    const countries = rowFor(countryIds, await countriesOf([...new Set(countryIds)]), 'id')
    const promocodes = rowsFor(ids, await promocodesOf(ids), 'partner_id')
    const counts = rowFor(ids, await countsOf(ids), 'partner_id')
    for (const [n, row] of rows.entries()) {
      row.profile = profiles[n]
      row.country = countries[n]
      row.promocodes = promocodes[n]
      row.promocodesCount = Number(counts[n]?.total ?? 0)
    }
    return rows
  }

  return { Query: { partners } }
}
