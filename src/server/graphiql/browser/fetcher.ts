import type { GraphiQLProps } from 'graphiql'
import { getOperationAST, parse } from 'graphql'

export interface ShownStatement {
  readonly sql: string
  readonly parameters: readonly unknown[]
  readonly ms: number
  readonly reason?: string
}

/** What the last operation ran. */
export type LastOperation = readonly ShownStatement[] | 'running' | 'failed'

/** Sends operations to the page's own address. With `report`, it asks for their statements and hands them over. */
export function createFetcher(report?: (outcome: LastOperation) => void): GraphiQLProps['fetcher'] {
  let latest = 0
  return async (given, options) => {
    const params = { ...given, operationName: currentName(given.query, given.operationName) }
    const headers = new Headers({
      accept: 'application/graphql-response+json, application/json',
      'content-type': 'application/json',
    })
    for (const [name, value] of Object.entries(options?.headers ?? {})) headers.set(name, String(value))
    // GraphiQL's own request for the schema is not the user's operation.
    if (!report || params.operationName === 'IntrospectionQuery') return send(params, headers)

    const turn = ++latest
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
function currentName(query: string, name: string | null | undefined): string | undefined {
  try {
    return getOperationAST(parse(query), name)?.name?.value
  } catch {
    // The server reports the syntax error.
    return undefined
  }
}

async function send(params: unknown, headers: Headers) {
  const response = await fetch(location.pathname, { method: 'POST', headers, body: JSON.stringify(params) })
  if (response.headers.get('content-type')?.includes('json')) return response.json()
  throw new Error(`The server answered ${response.status} ${response.statusText}, without JSON.`)
}
