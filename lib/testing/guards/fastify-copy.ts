import { basename } from 'node:path'
import Fastify, { type FastifyInstance } from 'fastify'
import type { CheckedApp } from '../../../types/testing.js'

export type FastifyCopy = () => FastifyInstance

/**
 * The copy of Fastify that made `app`. After `npm link`, or in a monorepo, this package may import
 * another. Undefined if Node's module cache lacks the copy, as it lacks one in a bundle.
 */
export function fastifyOf (app: CheckedApp): FastifyCopy | undefined {
  // `hasReplyDecorator` is the same function in all the apps that one copy of Fastify makes.
  const { hasReplyDecorator } = app as FastifyInstance
  const madeApp = (copy: FastifyCopy) => copy().hasReplyDecorator === hasReplyDecorator
  return madeApp(Fastify) ? Fastify : loadedCopies().find(madeApp)
}

function loadedCopies (): FastifyCopy[] {
  return Object.entries(require.cache)
    .filter(([file]) => basename(file) === 'fastify.js')
    .map(([, module]) => module?.exports)
    // The app may have a file of that name too, whose function must not be called.
    .filter((exported) => exported?.errorCodes?.FST_ERR_NOT_FOUND !== undefined)
}
