import type { FastifyInstance } from 'fastify'
import type { Registry } from '../../register/registry.js'
import type { Job, OnProgress } from '../messages.js'
import type { Output } from '../output.js'
import type { Paint } from '../text.js'

export interface Context {
  job: Job
  /** It is ready. */
  app: FastifyInstance
  registries: Registry[]
  paint: Paint
  onProgress: OnProgress
}

export type Command = (context: Context) => Promise<Output>
