import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { blocksOf, pages, proseOf, sectionsOf } from './manual.js'

const anchorsOf = (file) =>
  [...proseOf(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test.each([...pages, 'CONTRIBUTING.md', 'bench/README.md'])('the links of %s lead somewhere', (page) => {
  const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)]
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))
  })
  expect(broken.map(([link]) => link)).toEqual([])
})

test.each(pages)('each operation of %s is followed by its answer', (page) => {
  const operations = sectionsOf(page).flatMap((section) => blocksOf(section, 'operation'))
  expect(operations.filter(({ answer }) => answer === undefined).map(({ body }) => body)).toEqual([])
})

test('the README lists every page', () => {
  const readme = readFileSync('README.md', 'utf8')
  expect(pages.slice(1).filter((page) => !readme.includes(`](${page})`))).toEqual([])
})

test.each(['CONTRIBUTING.md', 'docs/explanation/architecture.md'])('the files that %s names exist', (page) => {
  const paths = [...proseOf(page).matchAll(/`([\w-]+\/[\w./-]*)`/g)]
    .map(([, path]) => path)
    .filter((path) => !path.includes('NAME'))
  expect(paths.length).toBeGreaterThan(0)
  const exists = (path) =>
    ['.', 'src', 'src/db/drivers', 'src/sql', 'test'].some((base) => existsSync(join(base, path)))
  expect(paths.filter((path) => !exists(path))).toEqual([])
})
