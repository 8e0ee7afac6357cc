import { fileURLToPath } from 'node:url'
import { versionInfo } from 'graphql'
import { defineConfig } from 'vitest/config'

const local = (path) => fileURLToPath(new URL(path, import.meta.url))
const graphqlBuild = versionInfo.major === 16 ? 'index.js' : '__dev__/index.mjs'

export default defineConfig({
  resolve: {
    alias: [
      { find: /^graphql-joinery$/, replacement: local('src/index.ts') },
      // Vite would give the source another build of graphql than Node gives the libraries, and the two do not mix.
      { find: /^graphql$/, replacement: local(`node_modules/graphql/${graphqlBuild}`) },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/announce.ts', 'test/support/chromium.ts'],
    // A gateway without a cursorSecret keeps one here.
    env: { XDG_STATE_HOME: local('node_modules/.cache/state') },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
})
