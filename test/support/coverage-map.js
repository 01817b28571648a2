import { readdirSync } from 'node:fs'

const filesIn = (folder, extension) => readdirSync(folder, { recursive: true })
  .filter((file) => file.endsWith(extension))
  .map((file) => `${folder}/${file}`)

// Node measures the built files, and their source maps lead back to every file of the library.
const built = filesIn('dist', '.cjs').filter((file) => !file.includes('rolldown-runtime'))
const files = [...built, ...filesIn('lib', '.ts')]

export default () => files
