// Copies the declarations into a folder that is marked as CommonJS. A CommonJS application loads the same ES modules,
// but TypeScript must see Kysely's CommonJS declarations in ours, since its two sets of classes do not match.
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const target = 'dist/commonjs'

rmSync(target, { recursive: true, force: true })
for (const file of readdirSync('dist', { recursive: true })) {
  if (file.endsWith('.d.ts')) cpSync(join('dist', file), join(target, file))
}
writeFileSync(join(target, 'package.json'), '{ "type": "commonjs" }\n')
