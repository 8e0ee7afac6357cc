import { buffer } from 'node:stream/consumers'
import { type DocumentNode, GraphQLError, getOperationAST, Kind, parse, Source } from 'graphql'
import { format } from 'sql-formatter'
import { decodeText, readText } from '../../config/read-text.js'
import { messageOf, SetupError } from '../../errors.js'
import type { Explained } from '../../execute/request-state.js'
import { gatewayOver } from '../../gateway.js'
import { attempt } from '../../util/attempt.js'
import { isRecord } from '../../util/is-record.js'
import { comment, print, tell } from '../output.js'
import { type ProjectOptions, withProject } from '../project.js'
import { queryPlan } from '../query-plan.js'

interface Options extends ProjectOptions {
  readonly variables?: string
  readonly context?: string
  readonly operation?: string
  readonly analyze?: boolean
}

/** The query is run, since the statements of a fallback depend on the rows of earlier statements. */
export async function explainCommand(file: string, options: Options): Promise<void> {
  const name = file === '-' ? 'stdin' : file
  const text = file === '-' ? decodeText(await buffer(process.stdin), name) : readText(file)
  const query = parseQuery(new Source(text, name), options.operation)
  const variables = jsonOption('--variables', options.variables)
  const context = jsonOption('--context', options.context)

  await withProject(options, async (core) => {
    const { dialect, model } = core.runtime
    if (!context && model.allEntities.some((entity) => entity.policy)) {
      tell('Note: policies see an empty context. Give them one with --context.')
    }
    const request = { query, variables, context, operationName: options.operation, explain: true }
    const { errors, extensions } = await gatewayOver(core).execute(request)
    const statements = (extensions?.joinery as { statements: Explained[] } | undefined)?.statements ?? []
    for (const [index, statement] of statements.entries()) {
      const { sql, parameters, ms, reason } = statement
      print(`${index > 0 ? '\n' : ''}${comment(`Statement ${index + 1} of ${statements.length}, ${ms} ms`)}`)
      if (reason) print(comment(reason))
      if (parameters.length > 0) print(comment(`Parameters: ${JSON.stringify(parameters)}`))
      // The formatter does not know all of an engine's syntax.
      print(`${attempt(() => format(sql, { language: dialect.tools.language, expressionWidth: 100 })) ?? sql};`)
      if (options.analyze && !errors) print(`\n${comment(await queryPlan(core.runtime, statement))}`)
    }
    if (errors) throw new SetupError([...new Set(errors.map((error) => located(name, error)))].join('\n'))
    if (statements.length === 0) print(comment('This operation needs no SQL.'))
  })
}

function parseQuery(source: Source, operationName?: string): DocumentNode {
  let document: DocumentNode
  try {
    document = parse(source)
  } catch (error) {
    throw new SetupError(
      error instanceof GraphQLError ? located(source.name, error) : `${source.name}: ${messageOf(error)}`,
    )
  }
  const operation = getOperationAST(document, operationName)?.operation
  if (operation === 'query') return document
  if (operation) throw new SetupError(`${source.name}: explain runs the operation, so it takes no ${operation}.`)
  const names = document.definitions.flatMap((node) =>
    node.kind === Kind.OPERATION_DEFINITION ? (node.name?.value ?? '(unnamed)') : [],
  )
  const advice = names.length > 0 ? `Choose with --operation: ${names.join(', ')}.` : 'It holds no operation.'
  throw new SetupError(`${source.name}: ${operationName ? `There is no operation "${operationName}". ` : ''}${advice}`)
}

function located(file: string, { locations, message }: GraphQLError): string {
  return `${file}${locations?.[0] ? `:${locations[0].line}` : ''}: ${message}`
}

/** A JSON object, or with `@` the file that holds one. */
function jsonOption(option: string, given: string | undefined): Record<string, unknown> | undefined {
  if (given === undefined) return undefined
  const text = given.startsWith('@') ? readText(given.slice(1)) : given
  // The parser's message would repeat the text, which may hold a token.
  const value = attempt(() => JSON.parse(text))
  if (isRecord(value)) return value
  throw new SetupError(`${option} must be a JSON object such as '{"id": 1}', or @FILE for a file that holds one.`)
}
