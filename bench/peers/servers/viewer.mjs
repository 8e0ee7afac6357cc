// Each policy hides the row whose key the viewer is given. Under load that is no row, so all answers stay the same.
let requests = 0

/** Without a `hidden` key each request gets another value, as if from another user. */
export const hiddenKey = (hidden) => (hidden ? Number(hidden) : -1 - (requests++ % 1000))

const policy = ({ hidden }) => ({ id: { neq: hidden } })
export const policies = { User: { policy }, Post: { policy }, Partner: { policy }, Category: { policy } }
export const GUARDED_TABLES = ['users', 'posts', 'partners', 'categories']

/** The role needs no grants, and row-level security applies to it. */
export const settingsOf = (hidden) => ({ role: 'pg_read_all_data', 'app.hidden': String(hidden) })

export const ORIGIN = 'https://app.example'
export const JWT_SECRET = 'a secret that only this benchmark uses'
