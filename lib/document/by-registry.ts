import type { Registry } from '../register/registry.js'
import type { Documents } from './documents.js'

/** How the checks reach an app's documents, without loading the code that builds them. */
export const documentsByRegistry = new WeakMap<Registry, Documents>()
