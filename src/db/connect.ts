import type { Kysely } from 'kysely'
import { limitsOf, poolOf, searchFolders } from '../config/define.js'
import type { Config } from '../config/types.js'
import { messageOf, SetupError, warn } from '../errors.js'
import type { Engine } from '../model/catalog.js'
import { Database } from './database.js'
import { type Driver, type DriverOptions, FIRST_ANSWER_MS } from './driver.js'
import { borrowKysely, familyOf } from './drivers/kysely.js'
import { createObserver } from './observe.js'
import { SupervisedLink } from './supervise.js'
import { parseTarget, type Target } from './target.js'

const FIRST_STATEMENTS = {
  sqlite: 'select count(*) from sqlite_schema',
  postgres: 'select 1',
  mysql: 'select version() as version, @@max_allowed_packet as packet',
}

/** Opens the config's database and checks that the primary answers. A replica may be down. */
export async function connect(config: Config): Promise<Database> {
  const { timeoutMs } = limitsOf(config)
  const options = { ...poolOf(config), timeoutMs, preparedStatements: config.preparedStatements ?? true }
  const folders = searchFolders(config)
  const target = typeof config.database === 'string' ? parseTarget(config.database, folders) : undefined
  const family = target?.family ?? familyOf(config.database as Kysely<unknown>)
  const label = target?.label ?? 'of the Kysely instance'
  const replicaTargets = (config.replicas ?? []).map((url) => parseTarget(url, folders))
  const stranger = replicaTargets.find((replica) => replica.family !== family)
  if (stranger) throw new SetupError(`The replica ${stranger.label} is not of the same engine as the database.`)

  const schema = target?.family === 'postgres' && target.url.searchParams.get('schema')
  if (schema && schema !== 'public') {
    warn(
      `The URL's schema=${schema} has no effect. To search that schema first, add options=-c%20search_path%3D${schema}.`,
    )
  }

  const drivers: Driver[] = []
  try {
    drivers.push(await (target ? open(target, options) : borrowKysely(config.database as Kysely<unknown>, options)))
    const { engine, maxPacket } = await identify(drivers[0]!, family)
    for (const replica of replicaTargets) drivers.push(await open(replica, options))
    const [primary, ...replicas] = drivers as [Driver, ...Driver[]]
    const observe = createObserver(engine, config.onStatement)
    return new Database({ engine, label, primary, replicas, timeoutMs, maxPacket, observe })
  } catch (error) {
    await Promise.all(drivers.map((driver) => driver.close()))
    throw new SetupError(`Cannot connect to the database ${label}: ${messageOf(error)}`)
  }
}

/** A driver is loaded only when its URL is used. */
async function open(target: Target, options: DriverOptions): Promise<Driver> {
  if (target.family === 'sqlite') return (await import('./drivers/sqlite.js')).openSqlite(target.file, options)
  if (target.family === 'mysql') return (await import('./drivers/mysql.js')).openMysql(target.url, options)
  return (await import('./drivers/postgres.js')).openPostgres(target.text, options)
}

async function identify(driver: Driver, family: Target['family']): Promise<{ engine: Engine; maxPacket?: number }> {
  const link = new SupervisedLink(await driver.acquire('read'), FIRST_ANSWER_MS)
  try {
    const { rows } = await link.run((on) => on.query(FIRST_STATEMENTS[family], []))
    if (family !== 'mysql') return { engine: family }
    return {
      engine: /mariadb/i.test(String(rows[0]!.version)) ? 'mariadb' : 'mysql',
      maxPacket: Number(rows[0]!.packet),
    }
  } finally {
    link.release()
  }
}
