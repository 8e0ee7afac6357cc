import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { versionInfo } from 'graphql'
import { expect, test } from 'vitest'

test('the built types refuse the mistakes in types/config.ts, and accept the examples and the demo', async () => {
  const args = ['node_modules/typescript/bin/tsc', '--project', 'test/types']
  const {
    stdout,
    stderr,
    code = 0,
    signal = null,
  } = await promisify(execFile)(process.execPath, args).catch((failure) => failure)
  // Apollo Server 5 admits no other major.
  const errors = versionInfo.major === 16 ? stdout : stdout.replace(/^examples\/apollo-server.*\n( .*\n)*/gm, '')
  expect(errors + stderr).toBe('')
  // A compiler that was killed prints nothing either. It exits with 2 where it has reported errors.
  expect({ code, signal }).toEqual({ code: stdout === '' ? 0 : 2, signal: null })
}, 300_000)
