import type { Config } from './schema.ts'

/** What `config.json` says beyond the network and the chains, which have homes of their own. */
export type SiteConfig = Omit<Config, 'appName' | 'waku' | 'chains'>

let current: SiteConfig = {}

/** The page and each command call this once, at their start. */
export function setSiteConfig(config: SiteConfig): void {
  current = config
}

export function siteConfig(): SiteConfig {
  return current
}
