// As an application is deployed: a context for each request, CORS and row policies.
import open from './joinery.config.mjs'
import { hiddenKey, ORIGIN, policies } from './viewer.mjs'

export default {
  ...open,
  cors: { origin: [ORIGIN] },
  context: ({ request }) => ({ hidden: hiddenKey(request.headers.get('x-hidden')) }),
  types: policies,
}
