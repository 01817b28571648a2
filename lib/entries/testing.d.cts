// Under `module: node16` a CommonJS file may not import an ES module, only name its types.
import type * as Esm from '../../dist/lib/testing.js' with { 'resolution-mode': 'import' }

export type * from '../../dist/lib/testing.js' with { 'resolution-mode': 'import' }

export declare const checkContracts: typeof Esm.checkContracts
export declare const checkGuards: typeof Esm.checkGuards
export declare const freezeContract: typeof Esm.freezeContract
