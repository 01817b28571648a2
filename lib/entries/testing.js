import library from '../../dist/testing.cjs'

export const { checkContracts, checkGuards, freezeContract } = library
