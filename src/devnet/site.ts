import { cpSync, existsSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

export function assertBuilt(site: string): void {
  if (!existsSync(join(site, 'index.html'))) throw new Error(`There is no built page in ${site}. Run: npm run build`)
}

export function assertUnused(folder: string): void {
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length)) {
    throw new Error(`${folder} is in use. Name a new or empty folder.`)
  }
}

/** Copies the built page, with another `config.json` if its text is given. It overwrites nothing in the folder. */
export function exportSite(site: string, folder: string, configText?: string): void {
  assertBuilt(site)
  assertUnused(folder)
  cpSync(site, folder, { recursive: true })
  if (configText !== undefined) writeFileSync(join(folder, 'config.json'), configText)
}
