import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const local = (path) => fileURLToPath(new URL(path, import.meta.url))

export default defineConfig({
  resolve: {
    alias: [
      { find: /^graphql-joinery$/, replacement: local('src/index.ts') },
      // Vite would give the source graphql's ES build while libraries get the CommonJS one, and the two do not mix.
      { find: /^graphql$/, replacement: local('node_modules/graphql/index.js') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/announce.ts', 'test/support/chromium.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
})
