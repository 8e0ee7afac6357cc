import { createReadStream } from 'node:fs'
import { stat } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline } from 'node:stream/promises'
import type { Core } from '../../core.js'
import { examplesFrom, PLAINEST_EXAMPLE } from './examples.js'
import type { PageSettings } from './settings.js'

/** The same folder from src/ and from dist/. */
const ASSETS = new URL('../../../dist/server/graphiql/assets/', import.meta.url)
const ASSET_TYPES = new Map([
  ['/graphiql/graphiql.js', 'text/javascript'],
  ['/graphiql/graphiql.css', 'text/css'],
  ['/graphiql/LICENSES.txt', 'text/plain'],
])

/** The page is static. Its links are relative, so that it also works below a proxy's prefix. */
const PAGE = `<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Joinery</title>
  <link rel="icon" href="data:,">
  <link rel="stylesheet" href="graphiql/graphiql.css">
  <script type="module" src="graphiql/graphiql.js"></script>
  <div id="root"><noscript>GraphiQL needs JavaScript.</noscript></div>
</html>
`

/** The page reaches no other origin, whatever a description in the schema links to. */
const POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; " +
  "img-src data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

/** Serves GraphiQL to a browser that opens `/graphql`. The function that it returns tells whether it answered. */
export function graphiqlHandler(core: Core): (request: IncomingMessage, response: ServerResponse) => boolean {
  if (core.config.graphiql === false) return () => false
  return (request, response) => {
    if (request.method !== 'GET' && request.method !== 'HEAD') return false
    const path = request.url!.split('?', 1)[0]!
    if (path === '/graphql' && wantsPage(request)) {
      response.writeHead(200, { ...headers('text/html'), 'content-security-policy': POLICY, vary: 'accept' }).end(PAGE)
    } else if (path === '/graphiql/settings.json') {
      response.writeHead(200, headers('application/json')).end(JSON.stringify(settingsOf(core)))
    } else if (ASSET_TYPES.has(path)) {
      sendAsset(path, request, response).catch(() => response.destroy())
    } else return false
    return true
  }
}

/** Some HTTP clients accept HTML by default, so a request that carries an operation is always left to the API. */
function wantsPage({ url, headers }: IncomingMessage): boolean {
  return headers.accept?.includes('text/html') === true && !/[?&](query|extensions|documentId)=/.test(url!)
}

function settingsOf(core: Core): PageSettings {
  const { config, runtime } = core
  const given = typeof config.graphiql === 'object' ? config.graphiql.examples : undefined
  const introspection = config.introspection !== false
  return {
    // Examples made from the schema would give away the names that `introspection: false` keeps back.
    examples: given?.length ? given : introspection ? examplesFrom(core) : [PLAINEST_EXAMPLE],
    introspection,
    dialect: config.explain ? runtime.dialect.tools.language : undefined,
  }
}

/** Streams an asset from disk each time, so that the server holds none of it in memory. */
async function sendAsset(path: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const file = new URL(path.slice('/graphiql/'.length), ASSETS)
  const found = await stat(file).catch(() => undefined)
  if (!found) return void response.writeHead(404, headers('text/plain')).end('GraphiQL is not built: npm run build.\n')
  const etag = `"${found.size}-${found.mtimeMs}"`
  if (request.headers['if-none-match'] === etag) return void response.writeHead(304, { etag }).end()
  response.writeHead(200, { ...headers(ASSET_TYPES.get(path)!), 'content-length': found.size, etag })
  if (request.method === 'HEAD') response.end()
  else await pipeline(createReadStream(file), response)
}

function headers(type: string): Record<string, string> {
  return { 'content-type': `${type}; charset=utf-8`, 'cache-control': 'no-cache', 'x-content-type-options': 'nosniff' }
}
