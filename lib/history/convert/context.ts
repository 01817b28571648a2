import type { JsonSchema } from '../../model/json-schema.js'
import type { SchemaGraph } from '../analysis/graph.js'
import type { Site } from '../analysis/site.js'
import type { Direction, Era } from '../annotations/era.js'
import type { Converter } from './converter.js'

/** What the converters of one schema, era and direction have in common. */
export interface ConverterContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  isQuery: boolean
  /** Set to convert an example or a default, which no serializer will filter. */
  sample?: 'example' | 'default'
  /** Validates a value against a schema as its author wrote it. */
  checkFor (node: JsonSchema): Converter
  /** Makes of the handler's value what the newest version would send. */
  projectorFor (node: JsonSchema, site: Site): Converter
}

/** An object that `parts` describe together, and how to convert what is inside it. */
export interface ObjectContext extends ConverterContext {
  parts: JsonSchema[]
  site: Site
  /** An `into` further out may supply its required fields. */
  isCompletedOutside: boolean
  converterFor (schemas: JsonSchema[], site: Site, isCompleted?: boolean): Converter | undefined
}
