// Finds packages at run time. In a bundle, `import.meta.url` is missing, or does not lead to the installed package.
import { join } from 'node:path'
import { attempt } from './attempt.js'

/** Ends the message about something that a bundler may have left behind. */
export const MARK_EXTERNAL =
  'If this program is bundled, mark graphql-joinery as external and install it beside the bundle: ' +
  "--external:graphql-joinery for esbuild, serverExternalPackages: ['graphql-joinery'] for Next.js."

/** Node's own `require`. Bundlers rewrite a `createRequire` that is imported. */
export function requireFrom(file: string): NodeJS.Require {
  return process.getBuiltinModule('node:module').createRequire(file)
}

/** The first result of `use` with the `require` of this file, of the program, or of the current folder. */
export function fromNearest<T>(use: (require: NodeJS.Require) => T): T | undefined {
  for (const file of [import.meta.url, process.argv[1], join(process.cwd(), 'index.js')]) {
    const found = file && attempt(() => use(requireFrom(file)))
    if (found) return found
  }
  return undefined
}

/** The `require` of the installed graphql-joinery, which reaches its dependencies under any package manager. */
export function packageRequire(): NodeJS.Require | undefined {
  return fromNearest((require) => requireFrom(require.resolve('graphql-joinery/package.json')))
}
