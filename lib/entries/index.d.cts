// Under `module: node16` a CommonJS file may not import an ES module, only name its types.
import type * as Esm from '../../dist/lib/index.js' with { 'resolution-mode': 'import' }
import type {
  AddedOptions, AliasConfig, AliasEntry, AliasHandler, AliasOptions, AliasPaths,
  AliasRouteMethod, AliasRouteOptions, AliasRouteOptionsWithHandler, AliasRouterOptions,
  AliasRow, AppVersioningOptions, ChangedOptions, ConvertedOptions, DateInput,
  DefaultVersionOptions, DeprecatedCall, DeprecationOptions, DocsOptions, InstanceTypes, Methods,
  RemovedOptions, RenamedOptions, Router, RouterOptions, RouterShorthand, SuppliedValues,
  TypeBoxProvider, UnvalidatedRequest, VersionOptions, VersioningOptions, ConvertedToOptions,
  RenamedToOptions, RenameKeysOptions
} from '../../dist/lib/index.js' with { 'resolution-mode': 'import' }

type Plugin = typeof Esm.aliasRouter

declare function aliasRouter (...given: Parameters<Plugin>): ReturnType<Plugin>

declare namespace aliasRouter {
  export const createRouter: typeof Esm.createRouter
  export const errorCodes: typeof Esm.errorCodes
  export const added: typeof Esm.added
  export const changed: typeof Esm.changed
  export const converted: typeof Esm.converted
  export const isBefore: typeof Esm.isBefore
  export const removed: typeof Esm.removed
  export const renamed: typeof Esm.renamed
  export const versionedUrl: typeof Esm.versionedUrl
  export { aliasRouter, aliasRouter as default }
  export type {
    AddedOptions, AliasConfig, AliasEntry, AliasHandler, AliasOptions, AliasPaths,
    AliasRouteMethod, AliasRouteOptions, AliasRouteOptionsWithHandler, AliasRouterOptions,
    AliasRow, AppVersioningOptions, ChangedOptions, ConvertedOptions, DateInput,
    DefaultVersionOptions, DeprecatedCall, DeprecationOptions, DocsOptions, InstanceTypes, Methods,
    RemovedOptions, RenamedOptions, Router, RouterOptions, RouterShorthand, SuppliedValues,
    TypeBoxProvider, UnvalidatedRequest, VersionOptions, VersioningOptions, ConvertedToOptions,
    RenamedToOptions, RenameKeysOptions
  }
}

export = aliasRouter
