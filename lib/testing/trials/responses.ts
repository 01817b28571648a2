import type { JsonSchema } from '../../model/json-schema.js'
import { describeLibrarySchema } from '../../model/library-schema.js'
import { copyOf, present } from '../../model/values.js'
import { isZod, type ZodSchema } from '../../model/zod.js'
import { sentShapeOf } from '../../history/loose-history.js'
import {
  compileLeniently, convertingWith, type Serialize, type SerializerCompiler
} from '../../serve/history/serializers.js'
import { printBriefly } from '../schemas/keywords.js'
import { FORMATS } from './formats.js'
import { mismatchesOf, type Mismatch } from './mismatches.js'
import { messageOf, type Failure, type Payload } from './payloads.js'
import { MadeUpValues, type Trial } from './values.js'

/** Converts and serializes values of the code's schema, and holds them against the frozen one. */
export function tryResponses (payload: Payload): Failure[] {
  const { place, frozen, document, version } = payload
  const inCode = senderOf(payload, undefined)
  const inVersion = senderOf(payload, version?.name)
  const { schema } = inCode
  const described = isZod(schema)
    ? describeLibrarySchema(schema, { place: 'response', target: 'draft-2020-12', usesIds: false })
    : schema
  const codeDocument = asDocument(described)

  function failuresOf ({ value, path, label }: Trial, returned: unknown): Failure[] {
    // No value may fit a pattern of the code's. What follows from that is no fault of a conversion.
    const own = mismatchesOf(codeDocument, [codeDocument.root], value)
    const isOwn = (one: Mismatch) => own.some((other) => other.value === one.value)
    const given = path === '' ? label : `${label} in ${path.replace(/^\./, '')}`
    try {
      const sent = JSON.parse(inVersion.send(returned))
      const mismatches = mismatchesOf(document, [frozen.schema], sent).filter((one) => !isOwn(one))
      return mismatches.map((one) => ({
        key: `${place}${one.path}: ${one.rule}, for ${label}`,
        path: one.path,
        change: `a response with ${given} is sent with ${printBriefly(one.value)}, ` +
          `which fails the frozen ${one.rule}`
      }))
    } catch (error) {
      if (own.length > 0) return [unjudged(place)]
      const change = `a response with ${given} cannot be sent (${messageOf(error)})`
      return [{ key: `${place}: a throw, for ${label}`, path: '', change }]
    }
  }

  const usable = new MadeUpValues(codeDocument).of([codeDocument.root]).flatMap((trial) =>
    formsOf(schema, trial.value).filter(inCode.takes).slice(0, 1).map((form) => ({ trial, form })))
  if (usable.length === 0) return [unjudged(place)]
  return usable.flatMap(({ trial, form }) => failuresOf(trial, form))
}

function unjudged (place: string): Failure {
  const change = 'the check cannot make up a value to convert; give each pattern an example'
  return { key: `${place}: no value`, path: '', change }
}

/** A schema may refer to itself as `#`, which in a document would be the document. */
function asDocument (schema: JsonSchema): { root: unknown } {
  return JSON.parse(JSON.stringify({ root: schema }).replaceAll('"$ref":"#', '"$ref":"#/root'))
}

function senderOf ({ route, written, part }: Payload, versionName: string | undefined) {
  const { method, url, scope, alias: { settings, versioning } } = route
  const { schema, convert } = sentShapeOf(written as JsonSchema | ZodSchema, {
    site: { where: `${method} ${url}`, label: `response[${part}]` },
    versionings: present([versioning]),
    versionName,
    getSchema: (id) => scope.getSchema(id)
  })
  const own = settings.passThrough.serializerCompiler as SerializerCompiler | undefined
  const compile = (one: object): Serialize =>
    (own ?? scope.serializerCompiler!)({ schema: one, method, url, httpStatus: part })
  const send = convertingWith(convert, compileLeniently(compile, schema), compile)

  function takes (value: unknown): boolean {
    try {
      send(value)
      return true
    } catch {
      return false
    }
  }
  return { schema, send, takes }
}

/** What a handler may return for this JSON: with Zod, also a `Date` or a codec's decoded value. */
function formsOf (schema: unknown, json: unknown): unknown[] {
  if (!isZod(schema)) return [json]
  const isDate = (value: unknown) => value === FORMATS.get('date-time')?.sample
  const withDates = copyOf(json, (value) => isDate(value) ? new Date(String(value)) : value)
  return present([json, withDates, schema.safeParse(json).data])
}
