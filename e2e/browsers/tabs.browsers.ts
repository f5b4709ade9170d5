import { expect, test } from '@playwright/test'
import { startNetwork } from '../support/network.ts'
import { startDeadEnd } from './driver.ts'
import { startFirefox } from './firefox.ts'
import { button, testId, userOf } from './user.ts'
import { startWebKit } from './webkit.ts'

const live = `${testId('health')}[@data-level="live"]`

for (const [name, start] of Object.entries({ Firefox: startFirefox, WebKit: startWebKit })) {
  test(`two tabs of ${name} share one light node, and each takes over from the other`, async () => {
    const net = await startNetwork({ only: ['waku1', 'waku2', 'page'] })
    const deadEnd = await startDeadEnd()
    const user = userOf(await start(deadEnd.port))
    const expectConnections = (count: number) =>
      expect.poll(async () => (await net.traffic('waku1')).connections).toBe(count)

    /** A browser lets a page open or find another tab only when the user has clicked. */
    async function onClick(label: string, script: string) {
      await user.evaluate(`void document.querySelector('main').prepend(
        Object.assign(document.createElement('button'), { textContent: '${label}', onclick: () => { ${script} } }))`)
      await user.click(button(label))
    }

    try {
      await user.go(`${net.pageUrl}/#/network`)
      await user.sees(live)
      await onClick('Open a tab', `window.other = open(location.href, 'other')`)
      const otherLevel = `other.document.querySelector('[data-testid=health]')?.dataset.level`
      await expect.poll(() => user.evaluate(otherLevel)).toBe('live')
      await expectConnections(1)

      await user.reload()
      await user.sees(live)
      await expectConnections(2)
      await user.click(button('Test connection'))
      await user.sees(`${testId('finding')}/@data-failed`, ['nothing', 'nothing'])

      await onClick('Close the tab', `open('', 'other').close()`)
      await expectConnections(3)
      await user.sees(live)
    } finally {
      await user.close()
      await Promise.all([deadEnd.close(), net.close()])
    }
  })
}
