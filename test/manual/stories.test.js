import { spawnSync } from 'node:child_process'
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { ANSWERS, checkAnswers } from '../support/answers.js'
import { read } from '../support/manual.js'

// These pages tell a story of files, edits and commands. Each has the exit codes of its commands.
const STORIES = {
  'docs/tutorial.md': [0, 1, 0, 0, 0],
  'docs/testing.md': [0, 0, 1, 1],
  'docs/command.md': [0, 0, 0]
}

const COMMAND = resolve('lib/entries/command.cjs')
const STEP = new RegExp(
  `^\`\`\`(js|diff|sh)\\n([^]*?)^\`\`\`\\n(?:\\n\`\`\`text\\n([^]*?)^\`\`\`)?|${ANSWERS.source}`,
  'gm')

/** One side of a diff: its unchanged lines, and those with this sign. */
function sideOf (diff, sign) {
  const lines = diff.trimEnd().split('\n').filter((line) => [' ', sign].includes(line[0] ?? ' '))
  return lines.map((line) => line.slice(1)).join('\n')
}

function run (line, cwd) {
  const given = line.trim().replace(/^node /, '').split(' ')
  const args = given[0] === 'npx' ? [COMMAND, ...given.slice(2)] : given
  return spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })
}

// A test runner indents the message of a failure.
const unindented = (text) => text.trim().replace(/^ +/gm, '')

for (const [page, expectedCodes] of Object.entries(STORIES)) {
  t.test(`${page} can be followed from end to end`, async (t) => {
    // Inside this package, so that the app can import it by its name.
    await mkdir('.tap', { recursive: true })
    const folder = resolve(await mkdtemp('.tap/story-'))
    t.teardown(() => rm(folder, { recursive: true }))
    const appFile = join(folder, 'app.js')
    const exitCodes = []

    for (const { 0: step, 1: language, 2: code, 3: output, index } of read(page).matchAll(STEP)) {
      if (language === 'js') {
        await writeFile(join(folder, /^\/\/ (\S+)/.exec(code)[1]), code)
      } else if (language === 'diff') {
        const pieces = (await readFile(appFile, 'utf8')).split(sideOf(code, '-'))
        t.equal(pieces.length, 2, 'the edit has one place')
        await writeFile(appFile, pieces.join(sideOf(code, '+')))
      } else if (language === 'sh') {
        const { status, stdout } = run(code, folder)
        exitCodes.push(status)
        if (output !== undefined) t.match(unindented(stdout), unindented(output), code.trim())
      } else {
        const { default: app } = await import(`${pathToFileURL(appFile)}?step=${index}`)
        t.teardown(() => app.close())
        await checkAnswers(t, app, step)
      }
    }
    t.strictSame(exitCodes, expectedCodes)
  })
}
