import { stat } from 'node:fs/promises'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import Fastify, { type FastifyInstance, type FastifyPluginAsync } from 'fastify'
import { isDictionary, show, type Dictionary } from '../../model/values.js'
import { CommandError, errorText } from '../output.js'
import { lacksLoader } from '../typescript.js'

/** A real `import()`. The build would turn one in this file into `require()`. */
export type Import = (url: string) => Promise<Dictionary>

type Exported = (...given: unknown[]) => unknown

const EXPECTED = 'Export a Fastify app, a function that returns one, or a plugin, ' +
  'as the default. In CommonJS, assign it to module.exports.'

/** An app has a `then` of its own, which a promise of the bare app would call. */
interface Loaded {
  app: FastifyInstance
}

/** The ready app of a module. */
export async function loadApp (module: string, load: Import): Promise<Loaded> {
  const { default: exported, options } = await exportsOf(module, load)
  const { app } = isApp(exported) ? { app: exported } : await appFrom(module, exported, options)
  await app.ready()
  return { app }
}

async function exportsOf (module: string, load: Import): Promise<Dictionary> {
  const isFile = await stat(module).then((stats) => stats.isFile(), () => false)
  if (!isFile) throw new CommandError(`There is no file ${resolve(module)}.`)
  try {
    const loaded = await load(pathToFileURL(resolve(module)).href)
    // `import()` gives the `module.exports` of a CommonJS file as its default export.
    const inner = Object(loaded.default) as Dictionary
    return { default: inner.default ?? loaded.default, options: loaded.options ?? inner.options }
  } catch (error) {
    if (!lacksLoader(module, error)) throw error
    throw new CommandError(`${errorText(error)}\n` +
      'To load TypeScript, run `npm install --save-dev tsx`, or name the compiled JavaScript file.')
  }
}

async function appFrom (module: string, exported: unknown, options: unknown): Promise<Loaded> {
  if (typeof exported !== 'function') {
    throw new CommandError(`The default export of ${module} is ${kindOf(exported)}. ${EXPECTED}`)
  }
  const built = await tryAsFactory(exported as Exported)
  if (built.isPlugin) {
    // fastify-cli takes the server's options from the same export.
    const app = Fastify(isDictionary(options) ? options : {})
    return { app: app.register(exported as FastifyPluginAsync) }
  }
  if (isApp(built.result)) return { app: built.result }
  throw new CommandError(`The function of ${module} returns ${kindOf(built.result)}. ${EXPECTED}`)
}

/**
 * `async (app) => {}` and `async (options) => app` look alike. So such a function is given empty
 * options, and is a plugin if it fails to return an app after asking them for a member of one.
 */
async function tryAsFactory (exported: Exported): Promise<{ isPlugin: boolean, result?: unknown }> {
  const isWrapped = Symbol.for('skip-override') in exported
  if (isWrapped || exported.length > 1) return { isPlugin: true }
  if (exported.length === 0) return { isPlugin: false, result: await exported() }

  const asked: PropertyKey[] = []
  const options = new Proxy({}, {
    get (target, key) {
      asked.push(key)
      return Reflect.get(target, key)
    }
  })
  try {
    const result = await exported(options)
    return { isPlugin: !isApp(result) && hasMemberOfApp(asked), result }
  } catch (error) {
    if (error instanceof TypeError && hasMemberOfApp(asked)) return { isPlugin: true }
    throw error
  }
}

function hasMemberOfApp (keys: PropertyKey[]): boolean {
  const app = Fastify()
  return keys.some((key) => Object.hasOwn(app, key))
}

function isApp (value: unknown): value is FastifyInstance {
  return typeof (value as FastifyInstance | undefined)?.hasRoute === 'function'
}

/** An object is not printed, since it may be a configuration with secrets. */
function kindOf (value: unknown): string {
  return isDictionary(value) ? 'an object that is no app' : show(value)
}
