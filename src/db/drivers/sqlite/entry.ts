import { existsSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { attempt } from '../../../util/attempt.js'
import { packageRequire } from '../../../util/installed.js'

// A worker cannot load TypeScript, so these name the built files from src/ and from dist/ alike.
// They are written in full for the tools that trace which files a deployment needs.
const ENTRIES = {
  worker: () => new URL('../../../../dist/db/drivers/sqlite/worker.js', import.meta.url),
  child: () => new URL('../../../../dist/db/drivers/sqlite/child.js', import.meta.url),
}

/** The file that a worker thread or a child process runs. A bundle uses that of the installed package, if there is one. */
export function entryFile(name: keyof typeof ENTRIES): string | undefined {
  const own = attempt(() => {
    const url = ENTRIES[name]().href
    // A bundler may have copied the file as an asset, without the files that it imports.
    return url.endsWith(`/sqlite/${name}.js`) ? fileURLToPath(url) : undefined
  })
  if (own && existsSync(own)) return own
  return attempt(() => packageRequire()?.resolve(`./dist/db/drivers/sqlite/${name}.js`))
}
