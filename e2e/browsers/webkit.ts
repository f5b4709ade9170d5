import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { findProgram, startDeadEnd, type Driver } from './driver.ts'

/** The key under which WebDriver gives an element's id. */
const elementKey = 'element-6066-11e4-a52e-4f735466cecf'

async function freePort(): Promise<number> {
  const { port, close } = await startDeadEnd()
  await close()
  return port
}

/** WebKitGTK, which has Safari's engine, over plain WebDriver. It has no headless mode, so it gets a virtual screen. */
export async function startWebKit(proxyPort: number): Promise<Driver> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await launch(proxyPort)
    } catch (error) {
      // On a busy machine the driver may never answer the request for a session. No page has been loaded by then.
      if (attempt === 3 || (error as Error).name !== 'TimeoutError') throw error
      console.warn('WebKit did not start. Starting it again.')
    }
  }
}

async function launch(proxyPort: number): Promise<Driver> {
  const port = await freePort()
  const command = ['--auto-servernum', '--server-args=-screen 0 1280x1000x24', findProgram('WebKitWebDriver')]
  const home = mkdtempSync(join(tmpdir(), 'hustings-webkit-'))
  const child = spawn(findProgram('xvfb-run'), [...command, `--port=${port}`], {
    // The screen, the driver and the browser share a process group, so that they end together.
    detached: true,
    stdio: 'ignore',
    env: { PATH: process.env.PATH, HOME: home, TMPDIR: home, LANG: 'C.UTF-8', WEBKIT_DISABLE_COMPOSITING_MODE: '1' },
  })
  const exited = once(child, 'exit')

  async function stop() {
    if (child.exitCode === null) process.kill(-child.pid!)
    await exited
    rmSync(home, { recursive: true, force: true, maxRetries: 5 })
  }

  async function send(method: string, path: string, body?: object) {
    const signal = AbortSignal.timeout(90_000)
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      method,
      signal,
      body: body && JSON.stringify(body),
    })
    const { value } = await response.json()
    if (!response.ok) throw new Error(`WebKit: ${value.error} ${value.message} ${JSON.stringify(body)}`)
    return value
  }

  let session: string
  try {
    await expect(() => send('GET', '/status')).toPass({ timeout: 90_000 })
    const deadEnd = `127.0.0.1:${proxyPort}`
    const proxy = { proxyType: 'manual', httpProxy: deadEnd, sslProxy: deadEnd, noProxy: ['localhost', '127.0.0.1'] }
    const { sessionId } = await send('POST', '/session', { capabilities: { alwaysMatch: { proxy } } })
    session = `/session/${sessionId}`
  } catch (error) {
    await stop()
    throw error
  }

  async function act(xpath: string, action: string, body = {}) {
    const element = await send('POST', `${session}/element`, { using: 'xpath', value: xpath })
    await send('POST', `${session}/element/${element[elementKey]}/${action}`, body)
  }

  return {
    name: 'WebKit',
    go: (url) => send('POST', `${session}/url`, { url }),
    reload: () => send('POST', `${session}/refresh`, {}),
    click: (xpath) => act(xpath, 'click'),
    type: (xpath, text) => act(xpath, 'value', { text }),
    evaluate: (expression) => send('POST', `${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    close: () => send('DELETE', session).finally(stop),
  }
}
