import { isDictionary, show } from '../../model/values.js'
import { CONTRACT_FORMAT, CONTRACT_KEY, type Contract, type ContractFacts } from './contract.js'

const MAX_DEPTH = 256

/** Two spaces and sorted keys, so that the same contract is always the same text. */
export function contractToText (contract: Contract): string {
  const sorted = (_key: string, value: unknown) => isDictionary(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1))
    : value
  return `${JSON.stringify(contract, sorted, 2)}\n`
}

/** Throws an error that says what is wrong with the bytes. */
export function parseContract (bytes: Uint8Array, version: string): Contract {
  const parsed = JSON.parse(new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes))
  if (isDeeperThan(MAX_DEPTH, parsed)) throw new Error(`it is nested beyond ${MAX_DEPTH} levels`)

  const facts = parsed?.[CONTRACT_KEY] as ContractFacts | undefined
  if (!isDictionary(facts)) throw new Error('freezeContract() did not write it')
  if (facts.format !== CONTRACT_FORMAT) {
    throw new Error(`its format is ${show(facts.format)}, which needs a newer release`)
  }
  if (facts.version !== version) throw new Error(`it holds version ${show(facts.version)}`)

  const isWhole = typeof parsed.openapi === 'string' && typeof facts.root === 'string' &&
    [facts.defaults, facts.terms ?? [], facts.examples ?? []].every(Array.isArray) &&
    [facts.absolute?.paths ?? {}, facts.failing ?? {}].every(isDictionary) &&
    isDictionary(parsed.paths) && Object.values(parsed.paths).every(isDictionary)
  if (!isWhole) throw new Error('a part of it is missing')
  return parsed
}

// JSON begins with an ASCII character, so UTF-16 shows itself with or without a byte order mark.
function encodingOf ([first, second]: Uint8Array): string {
  if (first === 0xff || second === 0) return 'utf-16le'
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8'
}

function isDeeperThan (limit: number, value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  return limit === 0 || Object.values(value).some((inner) => isDeeperThan(limit - 1, inner))
}
