import type { Call } from './call.js'
import type { Output } from './output.js'

/** What the command sends to the app's process. */
export interface Job extends Call {
  hasColours: boolean
}

export type OnProgress = (text: string) => void

/** What comes back. An app may send messages of its own, such as pm2's "ready". */
export interface Message {
  aliasRouterProgress?: string
  aliasRouterOutput?: Output
}
