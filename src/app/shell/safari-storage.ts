import { getItem, setItem } from '../../storage/local-storage.ts'

const dismissedKey = 'hustings.safari-notice.v1'
const remindAfterMs = 30 * 86_400_000

/** Safari, and every browser on iOS, erases what an unvisited site has stored, unless the site is installed. */
export function erasesUnvisitedSites(): boolean {
  return navigator.vendor === 'Apple Computer, Inc.' && !matchMedia('(display-mode: standalone)').matches
}

export function isSafariNoticeDue(): boolean {
  return erasesUnvisitedSites() && Date.now() - Number(getItem(dismissedKey) ?? 0) > remindAfterMs
}

export function dismissSafariNotice(): void {
  setItem(dismissedKey, String(Date.now()))
}
