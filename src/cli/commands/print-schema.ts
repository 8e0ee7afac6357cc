import { graphqlSync, printSchema } from 'graphql'
import type { Core } from '../../core.js'
import { print } from '../output.js'
import { type ProjectOptions, withProject } from '../project.js'

export function printSchemaCommand(options: ProjectOptions): Promise<void> {
  return withProject(options, (core) => print(sdlOf(core)))
}

/** Composition needs a subgraph's directives, which `printSchema` leaves out. */
function sdlOf({ config, schema }: Core): string {
  if (!config.federation) return printSchema(schema)
  return (graphqlSync({ schema, source: '{ _service { sdl } }' }).data!._service as { sdl: string }).sdl
}
