import { Document, visit } from 'yaml'
import { documentedRegistry } from '../../testing/app.js'
import { EXIT, type Output } from '../output.js'
import { jsonText, plainText } from '../text.js'
import type { Context } from './command.js'
import { readVersion } from './versions.js'

export async function openapi ({ job, app, onProgress }: Context): Promise<Output> {
  const registry = await documentedRegistry('openapi', app)
  onProgress('Building the document')
  const version = job.apiVersion && readVersion(registry, job.apiVersion)
  const json = jsonText(registry.app.apiDocument(version))
  return { exitCode: EXIT.fine, stdout: job.format === 'yaml' ? toYaml(json) : json }
}

/** It starts from JSON, so that both formats have the same values, and YAML has no anchors. */
function toYaml (json: string): string {
  const document = new Document(JSON.parse(json))
  // YAML reads the escapes of `plainText` back only between double quotes.
  visit(document, {
    Scalar (_key, node) {
      const text = String(node.value)
      if (plainText(text) !== text) node.type = 'QUOTE_DOUBLE'
    }
  })
  return plainText(document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }))
}
