// Under `module: node16` a CommonJS file may not import an ES module, only name its types.
import type * as Esm from '../../dist/lib/index.js' with { 'resolution-mode': 'import' }
import type {
  AddedOptions, AliasConfig, AliasEntry, AliasHandler, AliasOptions, AliasPaths,
  AliasRouteMethod, AliasRouteOptions, AliasRouteOptionsWithHandler, AliasRouterOptions,
  AliasRow, ChangedOptions, ConvertedOptions, DateInput, DefaultVersionOptions, DeprecatedCall,
  DeprecationOptions, DocsOptions, InstanceTypes, Methods, RemovedOptions, RenamedOptions,
  Router, RouterOptions, RouterShorthand, SuppliedValues, TypeBoxProvider, UnvalidatedRequest,
  VersionOptions, VersioningOptions
} from '../../dist/lib/index.js' with { 'resolution-mode': 'import' }

declare const aliasRouter: typeof Esm.default & typeof Esm

declare namespace aliasRouter {
  export type {
    AddedOptions, AliasConfig, AliasEntry, AliasHandler, AliasOptions, AliasPaths,
    AliasRouteMethod, AliasRouteOptions, AliasRouteOptionsWithHandler, AliasRouterOptions,
    AliasRow, ChangedOptions, ConvertedOptions, DateInput, DefaultVersionOptions, DeprecatedCall,
    DeprecationOptions, DocsOptions, InstanceTypes, Methods, RemovedOptions, RenamedOptions,
    Router, RouterOptions, RouterShorthand, SuppliedValues, TypeBoxProvider, UnvalidatedRequest,
    VersionOptions, VersioningOptions
  }
}

export = aliasRouter
