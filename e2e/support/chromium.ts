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

export function launchOptions(): LaunchOptions {
  return { executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] }
}
