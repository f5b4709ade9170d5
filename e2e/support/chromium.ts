import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium, type LaunchOptions } from '@playwright/test'

const names = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe']

/** The `CHROMIUM_PATH` setting, then PATH, then Playwright's own build, which is installed if it is missing. */
function findChromium(): string {
  const setting = process.env.CHROMIUM_PATH
  if (setting && !existsSync(setting)) throw new Error(`CHROMIUM_PATH names ${setting}, which does not exist.`)
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)))
  const found = setting || [...onPath, chromium.executablePath()].find(existsSync)
  if (found) return found
  try {
    execSync('playwright install chromium --no-shell', { stdio: 'inherit' })
    return chromium.executablePath()
  } catch (cause) {
    // Where Playwright's download is blocked, Debian's package may not be.
    if (process.getuid?.() !== 0 || !existsSync('/usr/bin/apt-get')) {
      throw new Error('Chromium could not be installed. Install it yourself, or set CHROMIUM_PATH.', { cause })
    }
    execSync('apt-get update -qq && apt-get install -y -qq chromium', { stdio: 'inherit' })
    return '/usr/bin/chromium'
  }
}

/** Chromium reads only the last such list, so this one replaces Playwright's and must cover its needs. */
const disabledFeatures = [
  // The address bar is two web pages of its own, which cost every window seconds of processor time.
  'WebUIOmniboxPopup WebUIOmniboxAimPopup',
  // These would reach other hosts.
  'AimEnabled LensOverlay MediaRouter NetworkTimeServiceQuerying OptimizationHints PreconnectToSearch',
  // Playwright expects these to be off.
  'AvoidCorsURLLoaderRestartOnRedirect AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable HttpsUpgrades PaintHolding ThirdPartyStoragePartitioning',
].flatMap((line) => line.split(' '))

export function launchOptions(): LaunchOptions {
  const args = ['--disable-gpu', '--disable-quic', `--disable-features=${disabledFeatures.join()}`]
  return { executablePath: findChromium(), args }
}
