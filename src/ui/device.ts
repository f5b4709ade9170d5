/** What kind of browser this is. Only advice depends on these guesses: nothing is refused because of them. */

type Browser = Pick<Navigator, 'userAgent' | 'maxTouchPoints'>

/** An iPad calls itself a Mac, and no Mac has a touch screen. */
function isIos({ userAgent, maxTouchPoints }: Browser): boolean {
  return /iPhone|iPad/.test(userAgent) || (userAgent.includes('Macintosh') && maxTouchPoints > 1)
}

/** A phone or a tablet, where a wallet is an app and not an extension. */
export function isMobile(browser: Browser = navigator): boolean {
  return browser.userAgent.includes('Android') || isIos(browser)
}

/** The browser inside a wallet or another app. Many of them drop a download without a word. */
export function isInAppBrowser(browser: Browser = navigator): boolean {
  return (
    /MetaMaskMobile|WebView|; wv\)/.test(browser.userAgent) ||
    (isIos(browser) && !browser.userAgent.includes('Safari/'))
  )
}
