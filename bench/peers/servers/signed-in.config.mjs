// As an application is deployed: a context for each request, CORS and row policies.
import open from './joinery.config.mjs'
import { ORIGIN, policies, viewerOf } from './viewer.mjs'

export default {
  ...open,
  cors: { origin: [ORIGIN] },
  context: ({ request }) => ({ viewer: viewerOf(request.headers.get('x-hidden')) }),
  types: policies,
}
