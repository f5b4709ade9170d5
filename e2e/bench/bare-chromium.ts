import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Readable, Writable } from 'node:stream'
import { sleep } from '../../src/async/loop.ts'
import { launchOptions } from '../support/chromium.ts'

const flags = [
  '--headless --remote-debugging-pipe --window-size=1280,800 --no-first-run',
  '--disable-background-networking --disable-component-update --disable-sync --disable-extensions --no-pings',
  // The address bar is a web page of its own, which loads in the background even when there is no window.
  '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,OptimizationHints,MediaRouter,Translate',
].flatMap((line) => line.split(' '))

export type Browser = ReturnType<typeof connect>
export type Tab = Awaited<ReturnType<Browser['newTab']>>

function connect(input: Writable, output: Readable) {
  const waiting = new Map<number, (answer) => void>()
  /** The sessions of the workers that are being watched, each with the signal of its end. */
  const workers = new Map<string, PromiseWithResolvers<number>>()
  let lastId = 0
  let unread = ''
  output.setEncoding('utf8').on('data', (chunk) => {
    const messages = (unread + chunk).split('\0')
    unread = messages.pop()!
    for (const message of messages.map((text) => JSON.parse(text))) {
      if (message.id) waiting.get(message.id)?.(message)
      else noteWorker(message)
    }
  })
  output.on('close', () => waiting.forEach((settle) => settle({ error: { message: 'Chromium has ended.' } })))

  async function send(method: string, params = {}, sessionId?: string) {
    const id = ++lastId
    input.write(`${JSON.stringify({ id, method, params, sessionId })}\0`)
    const { result, error } = await new Promise<never>((resolve) => waiting.set(id, resolve))
    waiting.delete(id)
    if (error) throw new Error(`${method}: ${error['message']}`)
    return result as Record<string, never>
  }

  const watchWorkers = (session: string, autoAttach = true) =>
    send(
      'Target.setAutoAttach',
      { autoAttach, waitForDebuggerOnStart: false, flatten: true, filter: autoAttach ? [{ type: 'worker' }] : [] },
      session,
    )

  function noteWorker({ method, params }): void {
    if (method === 'Target.attachedToTarget' && params.targetInfo.type === 'worker') {
      workers.set(params.sessionId, Promise.withResolvers())
      // A worker may start workers of its own, or end before it has answered.
      watchWorkers(params.sessionId).catch(() => {})
    } else if (method === 'Target.detachedFromTarget') {
      workers.get(params.sessionId)?.resolve(0)
      workers.delete(params.sessionId)
    }
  }

  /** The JavaScript heap and its buffers, garbage included unless `collect` is set. */
  async function heapMb(session: string, collect: boolean): Promise<number> {
    if (collect) await send('HeapProfiler.collectGarbage', {}, session)
    const silence = sleep(30_000).then(() => Promise.reject(new Error('A thread did not tell the size of its heap.')))
    const { usedSize, backingStorageSize } = await Promise.race([send('Runtime.getHeapUsage', {}, session), silence])
    return (usedSize + backingStorageSize) / 1e6
  }

  return {
    send,
    async newTab() {
      const { targetId } = await send('Target.createTarget', { url: 'about:blank' })
      const session = (await send('Target.attachToTarget', { targetId, flatten: true })).sessionId
      await send('Page.enable', {}, session)
      return {
        /** Opens `url`, after `prepare(argument)` has run in the new page. */
        async open<T>(url: string, prepare: (argument: T) => void = () => {}, argument?: T) {
          const source = `(${prepare})(${JSON.stringify(argument)})`
          await send('Page.addScriptToEvaluateOnNewDocument', { source }, session)
          await send('Page.navigate', { url }, session)
        },
        async evaluate<T>(expression: string): Promise<T> {
          const { result, exceptionDetails } = await send(
            'Runtime.evaluate',
            { expression, awaitPromise: true, returnByValue: true },
            session,
          )
          if (exceptionDetails) throw new Error(result['description'])
          return result['value']
        },
        /** Only while this is on does `heapsMb` see the page's workers. */
        watchWorkers: (on: boolean) => watchWorkers(session, on),
        async heapsMb({ collect = false } = {}): Promise<{ page: number; workers: number[] }> {
          const ofWorkers = [...workers].map(([worker, ended]) =>
            Promise.race([heapMb(worker, collect), ended.promise]),
          )
          const [page, ...rest] = await Promise.all([heapMb(session, collect), ...ofWorkers])
          return { page, workers: rest }
        },
        close: () => send('Target.closeTarget', { targetId }),
      }
    },
  }
}

/**
 * Runs `work` in a new Chromium with an empty profile on disk. Playwright is not used here: it has the browser
 * copy every WebSocket frame and request to it, which costs about as much time as the page's own work.
 */
export async function inEmptyProfile<T>(work: (browser: Browser) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'hustings-profile-'))
  const { executablePath, args } = launchOptions()
  const asRoot = process.getuid?.() === 0 ? ['--no-sandbox'] : []
  const child = spawn(executablePath!, [...args!, ...flags, ...asRoot, `--user-data-dir=${folder}`, 'about:blank'], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  })
  const exited = once(child, 'exit')
  try {
    const browser = connect(child.stdio[3] as Writable, child.stdio[4] as Readable)
    await browser.send('Browser.getVersion')
    // Chromium's own start-up is no part of opening a link.
    await sleep(2000)
    return await work(browser)
  } finally {
    child.kill()
    await exited
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 })
  }
}
