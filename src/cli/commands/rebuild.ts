import type { Core } from '../../core.js'
import { SetupError } from '../../errors.js'
import { didYouMean } from '../../util/suggest.js'
import { rebuild } from '../../write/hierarchy/rebuild.js'
import { counted, print, tell } from '../output.js'
import { type ProjectOptions, unhurried, withProject } from '../project.js'

export function rebuildCommand(type: string, options: ProjectOptions): Promise<void> {
  return withProject(options, (core) => rebuildType(core, type), unhurried)
}

async function rebuildType({ runtime }: Core, type: string): Promise<void> {
  const { entities } = runtime.model
  const entity = entities.get(type)
  if (!entity) throw new SetupError(`There is no mapped type ${type}.${didYouMean(type, entities.keys())}`)
  // A line for each tenth suits a terminal and a log alike.
  let shown = 0
  const { rows } = await rebuild(runtime, entity, (done, total) => {
    const tenths = Math.floor((done / total) * 10)
    if (!(tenths > shown)) return
    shown = tenths
    tell(`${type}: ${done.toLocaleString('en')} of ${total.toLocaleString('en')}`)
  })
  print(`Rebuilt ${type}: ${counted(rows, 'row')}.`)
}
