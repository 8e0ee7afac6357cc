// PostGraphile on its own server, grafserv, with plain lists. It prepares statements by default.
import { createServer } from 'node:http'
import { PgSimplifyInflectionPreset } from '@graphile/simplify-inflection'
import { postgraphile } from 'postgraphile'
import { makePgService } from 'postgraphile/adaptors/pg'
import { grafserv } from 'postgraphile/grafserv/node'
import { PostGraphileAmberPreset } from 'postgraphile/presets/amber'
import { listen, pool } from './host.mjs'
import { hiddenKey, settingsOf } from './viewer.mjs'

/** Without global object identifiers, `id` need not make way as `rowId`. */
const PlainIdPlugin = {
  name: 'PlainIdPlugin',
  inflection: {
    replace: {
      _attributeName(inflect, _options, attribute) {
        return inflect({ ...attribute, skipRowId: true })
      },
    },
  },
}

const session = ({ node }) => ({ pgSettings: settingsOf(hiddenKey(node.req.headers['x-hidden'])) })

const preset = {
  extends: [PostGraphileAmberPreset, PgSimplifyInflectionPreset],
  disablePlugins: ['NodePlugin'],
  plugins: [PlainIdPlugin],
  schema: { pgOmitListSuffix: true, defaultBehavior: '+connection +list' },
  pgServices: [makePgService({ pool, pubsub: false, schemas: ['public'] })],
  grafast: process.argv.includes('--session') ? { context: session } : {},
  grafserv: { watch: false, websockets: false, graphiql: false },
}

const service = postgraphile(preset)
await service.getSchema()
const server = createServer()
await service.createServ(grafserv).addTo(server)
listen(server)
