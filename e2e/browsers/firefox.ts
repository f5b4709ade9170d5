import { launch } from 'puppeteer-core'
import { findProgram, type Driver } from './driver.ts'

/** Firefox over WebDriver BiDi, with a fresh profile. */
export async function startFirefox(proxyPort: number): Promise<Driver> {
  const browser = await launch({
    browser: 'firefox',
    executablePath: findProgram('firefox-esr', 'firefox'),
    timeout: 120_000,
    defaultViewport: { width: 1280, height: 900 },
    // Puppeteer's profile already switches off updates, telemetry and safe browsing.
    extraPrefsFirefox: {
      'network.proxy.type': 1,
      'network.proxy.http': '127.0.0.1',
      'network.proxy.http_port': proxyPort,
      'network.proxy.ssl': '127.0.0.1',
      'network.proxy.ssl_port': proxyPort,
      'network.proxy.allow_bypass': false,
      'network.proxy.failover_direct': false,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
      'network.dns.disablePrefetch': true,
      'network.dns.native_https_query': false,
      'network.trr.mode': 5,
      'dom.push.connection.enabled': false,
      'media.gmp-manager.updateEnabled': false,
    },
  })
  const [page] = await browser.pages()

  async function find(xpath: string) {
    const element = await page.$(`xpath/${xpath}`)
    if (!element) throw new Error(`Firefox shows no ${xpath}`)
    return element
  }

  return {
    name: 'Firefox',
    go: (url) => page.goto(url),
    reload: () => page.reload(),
    click: async (xpath) => (await find(xpath)).click(),
    type: async (xpath, text) => (await find(xpath)).type(text),
    evaluate: <T>(expression: string) => page.evaluate(expression) as Promise<T>,
    close: () => browser.close(),
  }
}
