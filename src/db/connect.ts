import type { Kysely } from 'kysely'
import { limitsOf, poolOf, searchFolders } from '../config/define.js'
import type { Config } from '../config/types.js'
import { messageOf, SetupError } from '../errors.js'
import { Database } from './database.js'
import { type Driver, FIRST_ANSWER_MS } from './driver.js'
import { borrowKysely, familyOf } from './drivers/borrowed/driver.js'
import { PROTOCOLS } from './drivers/protocols.js'
import { createObserver } from './observe.js'
import { SupervisedConnection } from './supervise.js'
import { parseTarget } from './target.js'

/**
 * Marks the config of a command that reads whole tables. A role's timeout is meant for requests, not for such commands.
 */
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

  const protocol = PROTOCOLS[family]
  const drivers: Driver[] = []
  try {
    drivers.push(
      await (target ? protocol.open(target, options) : borrowKysely(config.database as Kysely<unknown>, options)),
    )
    const first = new SupervisedConnection(await drivers[0]!.acquire('read'), FIRST_ANSWER_MS)
    const { engine, maxPacket } = await first.run(protocol.identify).finally(() => first.release())
    for (const replica of replicaTargets) drivers.push(await protocol.open(replica, options))
    const [primary, ...replicas] = drivers as [Driver, ...Driver[]]
    const observe = createObserver(engine, config.onStatement)
    const replicaLabels = new Map(replicas.map((replica, index) => [replica, replicaTargets[index]!.label]))
    return new Database({ engine, protocol, label, primary, replicas, replicaLabels, timeoutMs, maxPacket, observe })
  } catch (error) {
    await Promise.all(drivers.map((driver) => driver.close()))
    throw new SetupError(`Cannot connect to the database ${label}: ${messageOf(error)}`)
  }
}
