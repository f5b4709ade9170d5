import { isAddress, parseAddress } from '../../chain/address.ts'
import { parseAmount } from '../../chain/amount.ts'
import { countCharacters } from '../../ui/format/text.ts'

/** In the order of the contract's enum. */
export const bases = ['none', 'creator', 'governor', 'owner', 'sponsor'] as const

export interface Details {
  description: string
  links: string[]
  channels: string[]
  /** With `authors`, says who may list a poll. */
  minPower: bigint
  authors: string[]
}

export interface Roles {
  admins: string[]
  moderators: string[]
  /** The ids of acts that stand although their authors have lost their role. */
  upheld: string[]
}

export interface Profile extends Details, Roles {
  /** Whether anybody has written to it. Until then a space has no moderation. */
  saved: boolean
  /** From whom the admins have their role. */
  basis: (typeof bases)[number]
  /** Zero for the token's own profile, or the account that `config.json` names. */
  sponsor: string
  /** In hex. */
  logo: string
}

export const limits = {
  description: 1000,
  links: 5,
  channels: 10,
  authors: 50,
  admins: 10,
  moderators: 20,
  upheld: 100,
}
const maxLinkLength = 200

export const isStaff = (profile: Profile | undefined, account: string | undefined): boolean =>
  !!profile && [...profile.admins, ...profile.moderators].some((one) => one === account)

export const mayModerate = (profile: Profile | undefined, account: string | undefined): boolean =>
  isStaff(profile, account) && profile!.saved

export const channelsOf = (profile: Profile | undefined): string[] =>
  profile?.channels.length ? profile.channels : ['general']

/** Only in its normal form, in which a host that imitates another shows as punycode. */
function isLink(text: string): boolean {
  const url = URL.parse(text)
  return (
    url?.href === text && url.protocol === 'https:' && !url.username && !url.password && text.length <= maxLinkLength
  )
}

const isChannel = (name: string): boolean => /^[\p{L}\p{N}][\p{L}\p{M}\p{N}-]{0,29}$/u.test(name)

/** Leaves out whatever breaks a limit: anybody can write to the contract without this page. */
export function withinLimits<T extends Details & Roles>(profile: T): T {
  const first = (list: 'links' | 'channels' | 'authors' | keyof Roles, isValid = (text: string) => !!text): string[] =>
    [...new Set(profile[list])].filter(isValid).slice(0, limits[list])
  return {
    ...profile,
    description: [...profile.description].slice(0, limits.description).join(''),
    links: first('links', isLink),
    channels: first('channels', isChannel),
    authors: first('authors'),
    admins: first('admins'),
    moderators: first('moderators'),
    upheld: first('upheld'),
  }
}

/** What a field amounts to, or a sentence that says why it is wrong. */
export interface Read<T> {
  value: T
  error?: string
}

function readList(
  text: string,
  most: number,
  read: (word: string) => string | undefined,
  rule: string,
): Read<string[]> {
  const words = text.split(/\s+/).flatMap((word) => word.replace(/[,;]$/, '') || [])
  const wrong = words.find((word) => read(word) === undefined)
  if (wrong) return { value: [], error: `“${wrong.slice(0, 60)}” is not ${rule}.` }
  const value = [...new Set(words.map((word) => read(word)!))]
  return { value, error: value.length > most ? `There can be at most ${most}.` : undefined }
}

export function readAccounts(text: string, list: 'authors' | 'admins' | 'moderators'): Read<string[]> {
  const read = readList(text, limits[list], (word) => (isAddress(word) ? parseAddress(word) : undefined), 'an address')
  return list === 'admins' && !text.trim() ? { value: [], error: 'A space needs at least one admin.' } : read
}

function readPower(text: string, decimals: number): Read<bigint> {
  try {
    return { value: text.trim() ? parseAmount(text, decimals) : 0n }
  } catch (error) {
    return { value: 0n, error: (error as Error).message }
  }
}

export type DetailsForm = Record<keyof Details, string>

export function readDetails(form: DetailsForm, decimals: number): { details?: Details; errors: Partial<DetailsForm> } {
  const description = form.description.toWellFormed().trim()
  const tooLong = `A description can have ${limits.description.toLocaleString()} characters.`
  const toLink = (word: string): string | undefined => [URL.parse(word)?.href ?? ''].find(isLink)
  const toChannel = (word: string): string | undefined => [word.replace(/^#/, '').toLowerCase()].find(isChannel)
  const fields = Object.entries<Read<unknown>>({
    description: { value: description, error: countCharacters(description) > limits.description ? tooLong : undefined },
    links: readList(form.links, limits.links, toLink, `an https:// link of up to ${maxLinkLength} characters`),
    channels: readList(form.channels, limits.channels, toChannel, 'a name of up to 30 letters, digits and hyphens'),
    minPower: readPower(form.minPower, decimals),
    authors: readAccounts(form.authors, 'authors'),
  })
  const errors = Object.fromEntries(fields.filter(([, { error }]) => error).map(([name, { error }]) => [name, error]))
  if (Object.keys(errors).length > 0) return { errors }
  return { errors, details: Object.fromEntries(fields.map(([name, { value }]) => [name, value])) as unknown as Details }
}
