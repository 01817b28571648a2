export type * from '../types/testing.js'

export { checkContracts } from './testing/contracts/check.js'
export { freezeContract } from './testing/contracts/freeze.js'
export { checkGuards } from './testing/guards/check.js'
