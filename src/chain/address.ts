import { keccak_256 } from '@noble/hashes/sha3'
import { bytesToHex } from '@noble/hashes/utils'

/** Returns the address in lower case. Mixed case must be a correct EIP-55 checksum. */
export function parseAddress(text: string): string {
  const trimmed = text.trim()
  if (!/^0x[0-9a-fA-F]*$/.test(trimmed)) {
    throw new Error('An address is 0x followed by 40 characters from 0–9 and a–f.')
  }
  const digits = trimmed.slice(2)
  if (digits.length !== 40) throw new Error(`An address has 40 characters after 0x, and this one has ${digits.length}.`)
  const address = trimmed.toLowerCase()
  if (trimmed !== address && digits !== digits.toUpperCase() && trimmed !== displayAddress(address)) {
    throw new Error('This address fails its checksum, so it probably has a typo. Copy it again.')
  }
  return address
}

export function isAddress(text: string): boolean {
  try {
    parseAddress(text)
    return true
  } catch {
    return false
  }
}

/** The EIP-55 form. */
export function displayAddress(address: string): string {
  const digits = address.slice(2).toLowerCase()
  const hash = bytesToHex(keccak_256(digits))
  return `0x${Array.from(digits, (digit, i) => (hash.charAt(i) >= '8' ? digit.toUpperCase() : digit)).join('')}`
}

export function shortAddress(address: string): string {
  const full = displayAddress(address)
  return `${full.slice(0, 6)}…${full.slice(-4)}`
}
