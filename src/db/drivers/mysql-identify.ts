import type { Identity, Link } from '../driver.js'
import { warnIfOlder } from './server-version.js'

export async function identifyMysql(link: Link): Promise<Identity> {
  const { rows } = await link.query('select version() as version, @@max_allowed_packet as packet', [])
  const version = String(rows[0]!.version)
  const isMariadb = /mariadb/i.test(version)
  if (isMariadb) warnIfOlder('MariaDB', version, '10.6')
  else warnIfOlder('MySQL', version, '8.0.19')
  return { engine: isMariadb ? 'mariadb' : 'mysql', maxPacket: Number(rows[0]!.packet) }
}
