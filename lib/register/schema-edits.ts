import { isPlainObject } from '../model/values.js'

/** The own properties of an object at one moment. */
type State = Map<PropertyKey, unknown>

/**
 * Adds routes that stand for one route of the user's, such as its versions. They share the objects
 * inside their schemas, and an `onRoute` hook that edits one in place runs for each route. So each
 * route shows the hooks those objects as they were at first, and in the end every object has the
 * edit of just one route. Copies would be simpler, but a hook or compiler may know a schema by its
 * identity.
 */
export function addWithOneEdit<Route extends { schema: object }> (
  routes: Route[],
  add: (route: Route) => void
): void {
  const originals = new Map<object, State>()
  if (routes.length > 1) routes.forEach(({ schema }) => remember(schema, originals))
  const edited = new Map<object, State>()
  // Comparing is slow, and hooks that leave a schema alone in one version do so in the next.
  const leftAlone = new Set<object>()

  try {
    for (const route of routes) {
      add(route)
      if (leftAlone.has(route.schema)) continue
      const changed = [...originals].filter(([object, state]) => !hasState(object, state))
      if (changed.length === 0) leftAlone.add(route.schema)
      for (const [object, original] of changed) {
        if (!edited.has(object)) edited.set(object, stateOf(object))
        restore(object, original)
      }
    }
  } finally {
    for (const [object, state] of edited) restore(object, state)
  }
}

function remember (value: unknown, states: Map<object, State>): void {
  if (!(isPlainObject(value) || Array.isArray(value)) || states.has(value)) return
  const state = stateOf(value)
  states.set(value, state)
  for (const inner of state.values()) remember(inner, states)
}

// It goes by descriptors so that no getter runs. One may give a new object at each read.
function valueAt (object: object, key: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(object, key)?.value
}

function stateOf (object: object): State {
  return new Map(Reflect.ownKeys(object).map((key) => [key, valueAt(object, key)]))
}

function hasState (object: object, state: State): boolean {
  const keys = Reflect.ownKeys(object)
  return keys.length === state.size &&
    keys.every((key) => state.has(key) && Object.is(valueAt(object, key), state.get(key)))
}

function restore (object: object, state: State): void {
  for (const key of Reflect.ownKeys(object)) {
    if (!state.has(key)) Reflect.deleteProperty(object, key)
  }
  for (const [key, value] of state) {
    if (valueAt(object, key) !== value) Reflect.set(object, key, value)
  }
}
