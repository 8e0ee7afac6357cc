import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { versionInfo } from 'graphql'
import { defineConfig } from 'vitest/config'
import { BaseSequencer } from 'vitest/node'

const local = (path) => fileURLToPath(new URL(path, import.meta.url))
const graphqlBuild = versionInfo.major === 16 ? 'index.js' : '__dev__/index.mjs'

/** What `npm test` leaves to `npm run test:all`: tests that start processes or servers, or build very large inputs. */
const SLOW = [
  'test/cli/{bad-input,chinook,commands,files,guesses,serve,surprises,types,untidy,update,urls}.test.ts',
  'test/applications/{nested-rules,session,show-when}.test.ts',
  'test/limits/{large-filters,large-orders}.test.ts',
  'test/live/{faults,redis}.test.ts',
  'test/operations/{borrowed-sqlite,caches,conduit,connections,memory,own-servers,scale,server,shutdown,sqlite,timeouts,tls}.test.ts',
  'test/{federation/{commands,example},relay/client}.test.ts',
  'test/{demo,graphiql,types}.test.ts',
]

/** These start first, so that no core is left idle while one of them ends the run. */
const LONGEST =
  /\/(large-filters|large-orders|memory|caches|chinook|connections|untidy|commands|demo|relation-matrix)\.test/

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => Number(LONGEST.test(moduleId))
    return (await super.sort(files)).sort((a, b) => rank(b) - rank(a))
  }
}

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: [
      { find: /^graphql-joinery$/, replacement: local('src/index.ts') },
      // Vite would give the source another build of graphql than Node gives the libraries, and the two do not mix.
      { find: /^graphql$/, replacement: local(`node_modules/graphql/${graphqlBuild}`) },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: mode === 'quick' ? SLOW : [],
    // The default on two cores is one worker, and many tests only wait for a server or a timeout.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    sequence: { sequencer: LongestFirst },
    globalSetup: ['test/support/announce.ts', 'test/support/chromium.ts'],
    // A gateway without a cursorSecret keeps one here.
    env: { XDG_STATE_HOME: local('node_modules/.cache/state') },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}))
