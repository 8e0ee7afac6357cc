// What `npm start` runs before it serves the demo.
import { writeFileSync } from 'node:fs'
import { loadEnv } from '../dist/cli/env.js'
import { seed } from './seed.js'

try {
  await loadEnv([process.cwd()])
  // The only file that is ever created: a path in DATABASE_URL must exist, since it may be a typo.
  if (!process.env.DATABASE_URL) writeFileSync('demo.db', '', { flag: 'a' })
  if (await seed(process.env.DATABASE_URL || 'sqlite:demo.db')) console.error("Created the demo's tables and rows.")
} catch (error) {
  console.error(`joinery demo: ${(error as Error).message}`)
  process.exitCode = 1
}
