import { expect, test } from 'vitest'
import { isInAppBrowser, isMobile } from './device.ts'

const iPhone = 'Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko)'
const mac = 'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Version/17.5 Safari/605.1.15'

test.each([
  ['Safari on a Mac', mac, 0, false, false],
  ['Safari on an iPad', mac, 5, true, false],
  ['Safari on an iPhone', `${iPhone} Version/17.5 Mobile/15E148 Safari/604.1`, 5, true, false],
  ['an app on an iPhone', `${iPhone} Mobile/15E148`, 5, true, true],
  ['MetaMask on an iPhone', `${iPhone} Mobile/15E148 Safari/604.1 MetaMaskMobile`, 5, true, true],
  ['Chrome on Android', 'Mozilla/5.0 (Linux; Android 10; K) Chrome/130.0 Mobile Safari/537.36', 5, true, false],
  ['an app on Android', 'Mozilla/5.0 (Linux; Android 14; wv) Chrome/130.0 Mobile Safari/537.36', 5, true, true],
  ['a laptop with a touch screen', 'Mozilla/5.0 (Windows NT 10.0) Chrome/130.0 Safari/537.36', 10, false, false],
])('%s is told apart', (_, userAgent, maxTouchPoints, mobile, inApp) => {
  const browser = { userAgent, maxTouchPoints }
  expect([isMobile(browser), isInAppBrowser(browser)]).toEqual([mobile, inApp])
})
