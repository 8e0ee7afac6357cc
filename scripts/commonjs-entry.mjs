// Writes the entry point for `require`. It loads the same ES modules, but has a CommonJS copy of the declarations:
// these must refer to Kysely's CommonJS declarations, whose classes TypeScript does not take for the ES module's.
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const target = 'dist/commonjs'

rmSync(target, { recursive: true, force: true })
for (const file of readdirSync('dist', { recursive: true })) {
  if (file.endsWith('.d.ts')) cpSync(join('dist', file), join(target, file))
}
writeFileSync(join(target, 'index.js'), "module.exports = require('../index.js')\n")
writeFileSync(join(target, 'package.json'), '{ "type": "commonjs" }\n')
