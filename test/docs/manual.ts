// Reads the manual as sections of code blocks. examples.test.ts states the conventions.
import { readdirSync, readFileSync } from 'node:fs'
import { isExecutableDefinitionNode, parse } from 'graphql'
import { expect } from 'vitest'

export const TUTORIAL = 'docs/tutorial.md'
export const SUPABASE = 'docs/how-to/supabase.md'

export const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name.replaceAll('\\', '/')}`)
    .sort(),
]

const FENCE = /^ *```(\w*)\n(.*?)^ *```$/gms

function kindOf(language, body) {
  if (language === 'graphql') return parse(body).definitions.some(isExecutableDefinitionNode) ? 'operation' : 'sdl'
  if (language === 'ts' && /^((types|queries|resolvers|limits|generate): \{|(relay|federation): )/.test(body))
    return 'config'
  return language === 'sql' && /^(create|alter|insert|update) /.test(body) ? 'setup' : language
}

/** A page with its code blocks blanked, so that nothing in them passes for a heading or a link. */
export const proseOf = (page) => readFileSync(page, 'utf8').replace(FENCE, (block) => ' '.repeat(block.length))

/** Each `#` or `##` section of a page, with its `<!-- name: value -->` comments as `settings`. */
export function sectionsOf(page) {
  const text = readFileSync(page, 'utf8')
  const headings = [...proseOf(page).matchAll(/^##? .*/gm)]
  return headings.map((heading, i) => {
    const section = text.slice(heading.index, headings[i + 1]?.index)
    const blocks = [...section.matchAll(FENCE)].map(([, language, body]) => ({ kind: kindOf(language, body), body }))
    return {
      title: `${page}: ${heading[0]}`,
      settings: Object.fromEntries([...section.matchAll(/^<!-- (\w+): (.*) -->$/gm)].map((match) => match.slice(1))),
      blocks: blocks.map((block, at) =>
        block.kind === 'operation' ? { ...block, ...operationOf(block.body, blocks[at + 1]) } : block,
      ),
    }
  })
}

function operationOf(query, next) {
  const comments = [...query.matchAll(/^# (context|variables|headers): (.*)/gm)]
  return {
    ...Object.fromEntries(comments.map(([, name, json]) => [name, JSON.parse(json)])),
    answer: next?.kind === 'json' ? JSON.parse(next.body) : undefined,
  }
}

export const blocksOf = (section, kind) => section.blocks.filter((block) => block.kind === kind)

/** `data` must be equal. Of each expected error, only the properties that the manual shows are compared. */
export function expectAnswer(response, { body, answer }) {
  const { data, errors } = JSON.parse(JSON.stringify(response))
  const expected = answer?.errors ? answer : { data: answer }
  if (expected.errors) expect(errors, body).toMatchObject(expected.errors)
  else expect(errors, body).toBeUndefined()
  expect(data, body).toEqual(expected.data)
}
