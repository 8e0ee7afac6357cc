import { warn } from '../../errors.js'
import type { Identity, Link } from '../driver.js'
import { warnIfOlder } from './server-version.js'

const FACTS = "select current_setting('server_version') as version, current_setting('extra_float_digits') as digits"

export async function identifyPostgres(link: Link): Promise<Identity> {
  const { version, digits } = (await link.query(FACTS, [], true)).rows[0]!
  warnIfOlder('PostgreSQL', String(version), '12')
  if (Number(digits) < 1) {
    warn(
      `extra_float_digits is ${digits} on these connections, so floats are rounded, and paging by a float repeats or ` +
        'skips rows. Run ALTER ROLE CURRENT_USER SET extra_float_digits = 1, or give a URL as the database.',
    )
  }
  return { engine: 'postgres' }
}
