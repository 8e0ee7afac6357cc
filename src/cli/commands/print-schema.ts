import { printSchema } from 'graphql'
import { print } from '../output.js'
import { type ProjectOptions, withProject } from '../project.js'

export function printSchemaCommand(options: ProjectOptions): Promise<void> {
  return withProject(options, ({ schema }) => print(printSchema(schema)))
}
