import type { Kysely } from 'kysely'
import { limitsOf, poolOf, searchFolders } from '../config/define.js'
import type { Config } from '../config/types.js'
import { messageOf, SetupError } from '../errors.js'
import { Database } from './database.js'
import { type Driver, type DriverOptions, FIRST_ANSWER_MS, type Identity } from './driver.js'
import { borrowKysely, familyOf } from './drivers/kysely.js'
import { identifyMysql } from './drivers/mysql-identify.js'
import { identifyPostgres } from './drivers/postgres-identify.js'
import { identifySqlite } from './drivers/sqlite-identify.js'
import { createObserver } from './observe.js'
import { SupervisedLink } from './supervise.js'
import { parseTarget, type Target } from './target.js'

const IDENTIFY = { sqlite: identifySqlite, postgres: identifyPostgres, mysql: identifyMysql }

/** Marks the config of a command that reads whole tables. A role's timeout is meant for requests, not for those. */
export const UNHURRIED = Symbol('unhurried')

/** Opens the config's database and checks that the primary answers. A replica may be down. */
export async function connect(config: Config): Promise<Database> {
  const { timeoutMs } = limitsOf(config)
  const options = {
    ...poolOf(config),
    timeoutMs,
    preparedStatements: config.preparedStatements ?? true,
    liftsServerTimeout: UNHURRIED in config,
  }
  const folders = searchFolders(config)
  const target = typeof config.database === 'string' ? parseTarget(config.database, folders) : undefined
  const family = target?.family ?? familyOf(config.database as Kysely<unknown>)
  const label = target?.label ?? 'of the Kysely instance'
  const replicaTargets = (config.replicas ?? []).map((url) => parseTarget(url, folders))
  const stranger = replicaTargets.find((replica) => replica.family !== family)
  if (stranger) throw new SetupError(`The replica ${stranger.label} is not of the same engine as the database.`)

  const drivers: Driver[] = []
  try {
    drivers.push(await (target ? open(target, options) : borrowKysely(config.database as Kysely<unknown>, options)))
    const { engine, maxPacket } = await identify(drivers[0]!, family)
    for (const replica of replicaTargets) drivers.push(await open(replica, options))
    const [primary, ...replicas] = drivers as [Driver, ...Driver[]]
    const observe = createObserver(engine, config.onStatement)
    const labels = new Map(replicas.map((replica, index) => [replica, replicaTargets[index]!.label]))
    return new Database({ engine, label, primary, replicas, replicaLabels: labels, timeoutMs, maxPacket, observe })
  } catch (error) {
    await Promise.all(drivers.map((driver) => driver.close()))
    throw new SetupError(`Cannot connect to the database ${label}: ${messageOf(error)}`)
  }
}

/** A driver is loaded only when its URL is used. */
async function open(target: Target, options: DriverOptions): Promise<Driver> {
  if (target.family === 'sqlite') return (await import('./drivers/sqlite.js')).openSqlite(target.file, options)
  if (target.family === 'mysql') return (await import('./drivers/mysql.js')).openMysql(target, options)
  return (await import('./drivers/postgres.js')).openPostgres(target, options)
}

async function identify(driver: Driver, family: Target['family']): Promise<Identity> {
  const link = new SupervisedLink(await driver.acquire('read'), FIRST_ANSWER_MS)
  try {
    return await link.run(IDENTIFY[family])
  } finally {
    link.release()
  }
}
