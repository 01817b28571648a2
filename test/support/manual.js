import { readdirSync, readFileSync } from 'node:fs'

export const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`)
]
export const read = (page) => readFileSync(page, 'utf8')
