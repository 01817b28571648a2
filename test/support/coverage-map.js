import { readdirSync } from 'node:fs'

// Every file of the library counts, whether or not a test loads it.
const files = readdirSync('lib', { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .flatMap((file) => [`lib/${file}`, `dist/lib/${file.replace(/ts$/, 'js')}`])

export default () => files
