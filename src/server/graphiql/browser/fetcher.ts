import type { GraphiQLProps } from 'graphiql'
import { getOperationAST, type OperationDefinitionNode, parse } from 'graphql'
import { answersOf } from './event-stream.js'

export interface ShownStatement {
  readonly sql: string
  readonly parameters: readonly unknown[]
  readonly ms: number
  readonly reason?: string
}

/** What the last operation ran. */
export type LastOperation = readonly ShownStatement[] | 'running' | 'failed' | 'subscribed'

/** Sends operations to the page's own address. With `report`, it asks for their statements and hands them over. */
export function createFetcher(report?: (outcome: LastOperation) => void): GraphiQLProps['fetcher'] {
  let latest = 0
  return async (given, options) => {
    const operation = currentOperation(given.query, given.operationName)
    const params = { ...given, operationName: operation?.name?.value }
    const isSubscription = operation?.operation === 'subscription'
    const headers = new Headers({
      accept: isSubscription ? 'text/event-stream' : 'application/graphql-response+json, application/json',
      'content-type': 'application/json',
    })
    for (const [name, value] of Object.entries(options?.headers ?? {})) headers.set(name, String(value))
    // GraphiQL's own request for the schema is not the user's operation.
    if (!report || params.operationName === 'IntrospectionQuery') return send(params, headers)

    const turn = ++latest
    if (isSubscription) {
      report('subscribed')
      return send(params, headers)
    }
    let outcome: LastOperation = 'failed'
    report('running')
    headers.set('x-joinery-explain', '1')
    try {
      const { extensions: { joinery, ...extensions } = { joinery: undefined }, ...result } = await send(params, headers)
      outcome = joinery?.statements ?? []
      return Object.keys(extensions).length > 0 ? { ...result, extensions } : result
    } finally {
      if (turn === latest) report(outcome)
    }
  }
}

/** For a moment after a change of tab or an edit, GraphiQL still gives the name of the operation before. */
function currentOperation(query: string, name: string | null | undefined): OperationDefinitionNode | undefined {
  try {
    return getOperationAST(parse(query), name) ?? undefined
  } catch {
    // The server reports the syntax error.
    return undefined
  }
}

async function send(params: unknown, headers: Headers) {
  const response = await fetch(location.pathname, { method: 'POST', headers, body: JSON.stringify(params) })
  const type = response.headers.get('content-type')
  if (type?.includes('json')) return response.json()
  if (type?.includes('text/event-stream')) return answersOf(response.body!)
  throw new Error(`The server answered ${response.status} ${response.statusText}, without JSON.`)
}
