import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import ts from 'typescript'

/**
 * Writes `files` to a folder inside this package, so that they can import it and its dependencies,
 * and compiles them strictly. Resolves with the folder and the compiler's complaints.
 */
export async function compile (t, files) {
  await mkdir('.tap', { recursive: true })
  const folder = await mkdtemp('.tap/compile-')
  t.teardown(() => rm(folder, { recursive: true }))
  for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text)

  const program = ts.createProgram(Object.keys(files).map((name) => join(folder, name)), {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    moduleDetection: ts.ModuleDetectionKind.Force,
    types: ['node']
  })
  program.emit()
  const problems = ts
    .getPreEmitDiagnostics(program)
    .map(
      ({ file, messageText }) =>
        `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`
    )
  return { folder, problems }
}
