// The pool and the port of every server but Joinery, which brings its own.
import pg from 'pg'

// Connections stay open, with their prepared statements, while the other servers have their turns.
export const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10, idleTimeoutMillis: 0 })
pool.on('error', (error) => console.error(error.message))
pool.on('connect', (client) => client.on('error', () => {}))

export const listen = (server) => server.listen(Number(process.env.PORT), '127.0.0.1')
