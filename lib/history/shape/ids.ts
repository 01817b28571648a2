import { createHash } from 'node:crypto'
import type { JsonSchema } from '../../model/json-schema.js'
import type { SchemaGraph } from '../analysis/graph.js'
import { keysWithin, renamesKeysIn } from '../analysis/keys.js'
import { annotationsOnValue } from '../analysis/parts.js'
import { keyIn, type Direction, type Era } from '../annotations/era.js'
import type { Annotation } from '../annotations/kinds.js'
import { withoutMark } from '../annotations/marks.js'

// Each shape of a named schema is added to Fastify under an `$id` of its own, such as
// `User__shape0123456789`. The documents take the suffix off again.
const SHAPE_SUFFIX = /__shape[\da-f]{10}$/

interface IdContext {
  graph: SchemaGraph
  era: Era
  direction: Direction
  isQuery: boolean
}

/** The `$id` that the user wrote. Any other id is returned as it is. */
export function withoutShapeSuffix (id: string): string {
  return id.replace(SHAPE_SUFFIX, '')
}

/** The `$id` of a schema's shape. Equal shapes get the same, whichever route or version asks. */
export function shapeIdOf (context: IdContext, node: JsonSchema, name: string): string {
  const { graph, era, direction, isQuery } = context
  const undone = annotationsOnValue(graph, node).filter(era.isUndone)
  const reached = [node, ...graph.reachOf(node).links.map(({ target }) => target)]
  const dependencies = undone.map(dependenciesOf)
  const identity = [
    reached.map(withoutMark).map(({ $id, ...content }) => [$id, content]),
    undone.map(({ id }) => id).sort(),
    dependencies.some(({ onDirection }) => onDirection) && direction,
    dependencies.some(({ onBeingAsWritten }) => onBeingAsWritten) && [era.isAsWritten],
    dependencies.some(({ onBeingQuery }) => onBeingQuery) && isQuery,
    ...renamesKeysIn(graph, era, node) ? keysWithin(graph, node).map((key) => keyIn(era, key)) : []
  ]
  return withShapeSuffix(name, identity)
}

/** @param identity equal for equal shapes */
export function withShapeSuffix (name: string, identity: unknown): string {
  const hash = createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 10)
  return `${name.replace(/[^\w.-]+/g, '_')}__shape${hash}`
}

type Dependencies = Partial<Record<'onDirection' | 'onBeingAsWritten' | 'onBeingQuery', boolean>>

/** What else decides how undoing an annotation turns out. It mirrors the rules of `shapeFields`. */
function dependenciesOf (annotation: Annotation): Dependencies {
  switch (annotation.kind) {
    case 'renamed':
    case 'added':
      return {}
    case 'removed':
      return {
        onDirection: (annotation.value ?? annotation.into) !== undefined,
        onBeingAsWritten: annotation.hasDefault
      }
    case 'changed':
    case 'converted':
      return {
        onDirection: annotation.value !== undefined,
        onBeingQuery: 'default' in annotation.from
      }
  }
}
