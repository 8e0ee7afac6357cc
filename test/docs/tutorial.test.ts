// Follows the tutorial in an empty folder, with the built command. A block whose first line is a comment with a file name
// is saved, a shell block is run, and an operation is sent with the headers of its `# headers: JSON` comment.
import { execSync } from 'node:child_process'
import { resolve } from 'node:path'
import { expect, test } from 'vitest'
import { folder, save, serve, succeeds } from '../cli/support.js'
import { expectAnswer, sectionsOf, TUTORIAL } from './manual.js'

test('the tutorial gives the answers that it shows', async () => {
  const cwd = folder()
  let server
  let printed
  let answers = 0

  async function run(command) {
    const [program, ...args] = command.split(' ')
    // Installing needs the registry, and is left to `npm run test:package`. NODE_PATH stands in for it.
    if (program === 'npm') return
    if (program === 'node') execSync(command, { cwd, env: { ...process.env, NODE_PATH: resolve('node_modules') } })
    else if (command.startsWith('npx joinery serve')) server = await serve(args.slice(2), { cwd })
    else if (command.startsWith('npx joinery ')) printed = (await succeeds(args.slice(1), { cwd })).stdout
    else throw new Error(`The test cannot run: ${command}`)
  }

  async function edit(file, text) {
    const reloads = server?.output.stdout.match(/Reloaded/g)?.length ?? 0
    save(cwd, { [file]: text })
    await server?.printed('Reloaded|Still serving', reloads + 1)
  }

  for (const block of sectionsOf(TUTORIAL).flatMap(({ blocks }) => blocks)) {
    const file = /^(?:--|#|\/\/) ([\w./]+\.\w+)\n/.exec(block.body)?.[1]
    if (file) await edit(file, block.body)
    else if (block.kind === 'sh') for (const command of block.body.trim().split('\n')) await run(command)
    else if (block.kind === 'operation') {
      expectAnswer(await server.ask(block.body, block.headers), block)
      answers++
    } else expect(block.kind, block.body).toBe('json')
  }
  expect(answers).toBeGreaterThan(0)
  expect(printed).toContain('CREATE INDEX')
  expect(await server.stop('SIGINT')).toMatchObject({ code: 0, stderr: '' })
})
