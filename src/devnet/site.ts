import { cpSync, existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

export function assertBuilt(site: string): void {
  if (!existsSync(join(site, 'index.html'))) throw new Error(`There is no built page in ${site}. Run: npm run build`)
}

/** Copies the built page. It overwrites nothing: the folder may hold an edited `config.json`. */
export function exportSite(site: string, folder: string): void {
  assertBuilt(site)
  if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length)) {
    throw new Error(`${folder} is in use. Name a new or empty folder.`)
  }
  cpSync(site, folder, { recursive: true })
}
