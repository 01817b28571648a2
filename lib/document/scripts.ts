import { readFile } from 'node:fs/promises'

/** A script for one of the pages, in a block of its own. It is shipped as it is written. */
export async function readScript (name: string): Promise<string> {
  return `{\n${await readFile(new URL(`../../../lib/document/browser/${name}`, import.meta.url))}}\n`
}
