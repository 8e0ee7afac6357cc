import type { Core } from '../../core.js'
import { SetupError } from '../../errors.js'
import { findDrift } from '../../write/hierarchy/rebuild.js'
import { adviceOn } from '../advice.js'
import { missingIndexes } from '../indexes.js'
import { comment, counted, print } from '../output.js'
import { type ProjectOptions, unhurried, withProject } from '../project.js'

interface Options extends ProjectOptions {
  readonly strict?: boolean
}

/** Opening the project reports every mapping error. What goes to stdout is valid SQL, so it can be saved and run. */
export function checkCommand(options: Options): Promise<void> {
  return withProject(options, (core) => check(core, options), unhurried)
}

async function check(core: Core, { strict }: Options): Promise<void> {
  const { runtime, warnings } = core
  const entities = [...runtime.model.entities.values()]
  const missing = missingIndexes(runtime.model)
  for (const { subject, users, statement } of missing) {
    const names = users.slice(0, 3).join(', ') + (users.length > 3 ? ` and ${users.length - 3} more` : '')
    print(`${comment(`Warning: no index serves ${subject}, which is searched for ${names}.`)}\n${statement}\n`)
  }

  const advice = adviceOn(core)
  for (const warning of [...warnings, ...advice.map(({ message }) => message)]) print(comment(`Warning: ${warning}`))
  const warned = missing.length + warnings.length + advice.length
  const refused = warned - advice.filter((one) => !one.strict).length

  const failures: string[] = []
  for (const entity of entities.filter(({ hierarchy }) => hierarchy?.path || hierarchy?.closure)) {
    try {
      const rows = await findDrift(runtime, entity)
      const cure = `Run: joinery rebuild ${entity.name}`
      if (rows > 0) failures.push(`${entity.name}: the path or closure of ${counted(rows, 'row')} is stale. ${cure}`)
    } catch (error) {
      if (!(error instanceof SetupError)) throw error
      failures.push(error.message)
    }
  }
  if (strict && refused > 0) failures.push(`--strict refuses ${counted(refused, 'warning')}.`)
  if (failures.length > 0) throw new SetupError(failures.join('\n'))
  const types = entities.filter((entity) => entity.exposed)
  print(comment(`Checked ${counted(types.length, 'type')}: no mistakes, ${counted(warned, 'warning')}.`))
}
