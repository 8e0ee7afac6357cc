import open from './joinery.config.mjs'
import signedIn from './signed-in.config.mjs'
import { settingsOf } from './viewer.mjs'

export default { ...open, context: signedIn.context, session: ({ hidden }) => settingsOf(hidden) }
