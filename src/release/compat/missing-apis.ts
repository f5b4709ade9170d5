import { createRequire } from 'node:module'
import type { CompatData, Identifier, SupportStatement } from '@mdn/browser-compat-data'

export const oldestSafari = '16.4'

/** What MDN's data says the oldest Safari lacks, on a Mac or on iOS. */
export interface MissingApis {
  /** Such as `Temporal` and `requestIdleCallback`. */
  globals: Set<string>
  /** Such as `URL.parse` and `Navigator.share`. */
  members: Set<string>
  /** For each method name that no built-in of that Safari has, the members that bear it, such as `Set.union`. */
  methods: Map<string, string[]>
}

function isInOldestSafari(support: SupportStatement | undefined): boolean {
  return [support ?? []].flat().some((statement) => {
    const { version_added: added, version_removed: removed, flags, prefix, alternative_name: alias } = statement
    if (!added || added === 'preview' || removed || flags || prefix || alias) return false
    return added.replace('≤', '').localeCompare(oldestSafari, 'en', { numeric: true }) <= 0
  })
}

function isSupported({ __compat: compat }: Identifier): boolean {
  return !compat || (isInOldestSafari(compat.support.safari) && isInOldestSafari(compat.support.safari_ios))
}

export function listMissingApis(): MissingApis {
  const data = createRequire(import.meta.url)('@mdn/browser-compat-data') as CompatData
  const missing: MissingApis = { globals: new Set(), members: new Set(), methods: new Map() }
  const supportedNames = new Set<string>()
  const builtins = data.javascript.builtins as Identifier
  const owners = [data.api, builtins, builtins.Intl, data.webassembly.api].flatMap((group) => Object.entries(group!))

  for (const [owner, feature] of owners as [string, Identifier][]) {
    if (owner === '__compat') continue
    if (!isSupported(feature)) {
      missing.globals.add(owner)
      continue
    }
    for (const [key, member] of Object.entries(feature) as [string, Identifier][]) {
      const name = key.replace(/_static$/, '')
      if (isSupported(member)) {
        supportedNames.add(name)
        continue
      }
      missing.members.add(`${owner}.${name}`)
      missing.methods.set(name, [...(missing.methods.get(name) ?? []), `${owner}.${name}`])
      if (owner === 'Window') missing.globals.add(name)
    }
  }
  for (const name of supportedNames) missing.methods.delete(name)
  // MDN dates `Iterator` by its prototype, which is old. The global came with its methods.
  missing.globals.add('Iterator')
  return missing
}
