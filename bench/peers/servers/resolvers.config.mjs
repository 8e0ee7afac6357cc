// Signed in, with a JavaScript resolver on the main rows of every workload.
import signedIn from './signed-in.config.mjs'

const trimmed = (field) => ({ [field]: { needs: [field], resolve: (row) => row[field].trim() } })

export default {
  ...signedIn,
  resolvers: { Post: trimmed('title'), Partner: trimmed('name'), Category: trimmed('name') },
}
