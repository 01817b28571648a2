import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { FastifySwaggerUiOptions } from '@fastify/swagger-ui'
import { stringify } from 'yaml'
import type { Documents } from '../documents.js'
import { hidden } from '../openapi.js'

interface Format {
  extension: string
  type: string
  format: (document: unknown) => string
}

const FORMATS: Format[] = [
  { extension: 'json', type: 'application/json', format: JSON.stringify },
  { extension: 'yaml', type: 'application/x-yaml', format: stringify }
]

type VersionRequest = FastifyRequest<{ Params: { name: string } }>

interface DocumentRoutesOptions extends Pick<FastifySwaggerUiOptions, 'transformSpecification'> {
  servesWhole: boolean
}

/** Serves each version's document, and if asked the whole one, as JSON and as YAML. */
export function addDocumentRoutes (
  pages: FastifyInstance,
  documents: Documents,
  { transformSpecification, servesWhole }: DocumentRoutesOptions
): void {
  for (const { extension, type, format } of FORMATS) {
    function send (request: FastifyRequest, reply: FastifyReply, name?: string): void {
      const document = documents.get(name)
      const transformed = transformSpecification?.(structuredClone(document), request, reply)
      reply.type(type).send(format(transformed ?? document))
    }

    pages.get(`/versions/:name/${extension}`, hidden(), (request: VersionRequest, reply) => {
      const { name } = request.params
      if (documents.findVersion(name) === undefined) reply.callNotFound()
      else send(request, reply, name)
    })
    if (servesWhole) pages.get(`/${extension}`, hidden(), send)
  }
}
