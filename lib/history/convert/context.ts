import type { JsonSchema } from '../../model/json-schema.js'
import type { SchemaGraph } from '../analysis/graph.js'
import type { Direction, Era } from '../annotations/era.js'
import type { Site } from '../annotations/site.js'
import type { Converter } from './converter.js'

/** A value that is written in a schema. */
export type SampleKind = 'example' | 'default'

/**
 * A schema library such as Zod, which runs on the code's shape and applies the defaults itself. So
 * a request is converted before it is validated, and a response after it has been filtered.
 */
export interface Library {
  /** Parses a value that an `up` is going to get. For any other node, it does nothing. */
  checkFor (node: JsonSchema): Converter
  /** Parses the value of a field. `receivers` are the fields that may go on to parse it. */
  parserOf (field: JsonSchema, receivers?: JsonSchema[]): Converter
  /** The handler's own object, for one that the library has filtered. */
  unfiltered (object: unknown): unknown
}

/** What the converters of one schema, era and direction have in common. */
export interface ConverterContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  isQuery: boolean
  /** Set if the values are not responses but samples, which no serializer will filter. */
  sample?: SampleKind
  library?: Library
  /** Set if an `into` may run on a default, which must then yield to what the client sent. */
  tracksSentKeys: boolean
  /**
   * Validates a value against a schema as its author wrote it.
   * @param receiver the schema that a further `up` converts the value to
   */
  checkFor (node: JsonSchema, receiver?: JsonSchema): Converter
  /** Turns the handler's value into what the newest version would send, for `down` to read. */
  projectorFor (node: JsonSchema, site: Site): Converter
}

/** An object that `parts` describe together, and how to convert what is inside it. */
export interface ObjectContext extends ConverterContext {
  parts: JsonSchema[]
  site: Site
  /** The unions whose chosen branch is among `parts`. */
  decidedUnions: unknown[]
  /** The `into` of an object further out may supply this object's required fields. */
  isCompletedOutside: boolean
  converterFor (schemas: JsonSchema[], site: Site, around?: Surroundings): Converter | undefined
}

/** What the object around a value knows about that value. */
export interface Surroundings {
  /** The `into` of an object further out may supply the value's required fields. */
  isCompletedOutside?: boolean
  /** Further schemas that may or may not apply to the value. Only `renameKeys` acts on them. */
  alternatives?: JsonSchema[]
}
