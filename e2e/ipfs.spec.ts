import { execFile, execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { chromium } from '@playwright/test'
import { encodeLink } from '../src/polls/protocol/link.ts'
import { writeCar } from '../src/release/car.ts'
import { listFiles } from '../src/release/files.ts'
import { readWithHelia } from '../src/release/testing/helia.ts'
import { launchOptions } from './support/chromium.ts'
import { storedText } from './support/disk.ts'
import { startGateway } from './support/gateway.ts'
import { site, type Network } from './support/network.ts'
import { createPoll, expectResult, publishPoll, vote } from './support/polls.ts'
import { expect, settle, testOn, type Person } from './support/test.ts'

const test = testOn()
let folder: string
let cid: string
let gateway: Awaited<ReturnType<typeof startGateway>>

test.beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), 'hustings-ipfs-'))))
test.afterAll(() => rmSync(folder, { recursive: true, force: true }))
test.beforeEach(async ({ net }, { testId }) => {
  const car = join(folder, `${testId}.car`)
  cid = await writeCar(site, car)
  gateway = await startGateway(car, net.config)
})
test.afterEach(() => gateway.stop())

/** Notes every host that the page and its workers turn to, and every violation of the policy. */
async function observe({ context, page }: Person) {
  const hosts = new Set<string>()
  const violations: string[] = []
  context.on('request', (request) => request.url().startsWith('data:') || hosts.add(new URL(request.url()).host))
  page.on('websocket', (socket) => hosts.add(new URL(socket.url()).host))
  await context.exposeFunction('noteViolation', (text: string) => violations.push(text))
  await context.addInitScript(
    `addEventListener('securitypolicyviolation', (event) => noteViolation(event.effectiveDirective + ' ' + event.blockedURI))`,
  )
  return { hosts, violations }
}

function configuredHosts({ config }: Network, base: string) {
  const nodes = config.waku.peers.map((peer) => peer.replace(/^\/\w+\/([^/]+)\/tcp\/(\d+).*/, '$1:$2'))
  return [new URL(base).host, ...config.chains[0].rpcs.map((rpc) => new URL(rpc).host), ...nodes]
}

for (const form of ['byPath', 'bySubdomain'] as const) {
  test(`served ${form} from the CAR file, a deep link opens, reloads and takes a vote`, async ({ net, person }) => {
    expect(gateway.cid).toBe(cid)
    const base = gateway[form]
    const account = await net.newAccount()
    const poll = await publishPoll(net, account, { description: '**Hosted** ![x](https://images.invalid/x.png)' })
    const user = await person({ account, serviceWorkers: 'allow' })
    const { page } = user
    const { hosts, violations } = await observe(user)
    await user.go(`${base}#${poll.path}`)
    await page.reload()
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(poll.poll.question)
    await user.connect()
    await vote(page, 'Prague')
    await expectResult(page, [0, 1, 0])
    await expect(page.getByRole('contentinfo')).toContainText(/Hustings \d+\.\d+\.\d+/)

    const here = { ...user, go: (path: string) => user.go(`${base}#${path}`) }
    const more = () => page.getByLabel('Private').check()
    const secret = await createPoll(here, { question: 'Between us', answers: ['Yes', 'No'], more })
    await vote(page, 'Yes')
    await here.go('/chat')
    await page.getByRole('button', { name: 'Turn on chat' }).click()
    await expect(page.getByRole('button', { name: 'Turn on chat' })).toBeHidden()

    // The subdomain is the control: there the same steps must leave what the path must not.
    const secrets = [Buffer.from(secret.key!).toString('hex'), 'between us', 'cryptokey']
    const onDisk = async () => {
      const disk = await storedText(page)
      expect(disk).toContain(poll.id)
      return [...secrets, encodeLink(secret).toLowerCase()].filter((one) => disk.includes(one))
    }
    await expect.poll(onDisk).toEqual(form === 'byPath' ? [] : secrets)
    const offer = page.getByTestId('gateway').getByRole('link')
    if (form === 'byPath') await expect(offer).toHaveAttribute('href', `${gateway.bySubdomain}#/chat`)
    else await expect(offer).toHaveCount(0)

    expect(violations).toEqual([])
    expect([...hosts].filter((host) => !configuredHosts(net, base).includes(host))).toEqual([])
    await page.evaluate(() =>
      document.head.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' })),
    )
    await expect.poll(() => violations).toEqual(['script-src-elem inline'])
  })
}

test('it can be installed, and after one visit it opens offline with what it has stored', async ({ net }) => {
  const account = await net.newAccount()
  const poll = await publishPoll(net, account)
  const context = await chromium.launchPersistentContext(join(folder, 'profile'), launchOptions())
  try {
    const user = await settle(context, net, { account })
    const { page } = user
    await user.go(`${gateway.bySubdomain}#${poll.path}`)
    await user.connect()
    await vote(page, 'Online')
    await page.evaluate(() => navigator.serviceWorker.ready)
    await expect.poll(() => storedText(page)).toContain('"kind":"ballot"')
    const { installabilityErrors } = await (await context.newCDPSession(page)).send('Page.getInstallabilityErrors')
    expect(installabilityErrors).toEqual([])

    gateway.stop()
    await context.routeWebSocket(/./, (socket) => socket.close())
    await context.setOffline(true)
    await page.reload()
    await expect(page.getByTestId('score-2')).toHaveAttribute('data-score', '1')
    await page.getByRole('link', { name: 'Recount a result' }).click()
    await expect(page.getByRole('heading', { level: 1 })).toHaveText('Recount a result')
  } finally {
    await context.close()
  }
})

test('Helia reads the CAR file back whole', async () => {
  const car = join(folder, 'release.car')
  await writeCar(site, car)
  const { root, files } = await readWithHelia(car)
  expect(root).toBe(cid)
  expect([...files.keys()].sort()).toEqual(listFiles(site))
  for (const [name, bytes] of files) expect(bytes.equals(readFileSync(join(site, name))), name).toBe(true)
})

test('a gateway’s own service worker is left alone', async ({ person }) => {
  const { page, go } = await person({ serviceWorkers: 'allow' })
  await go(`${gateway.bySubdomain}icon.svg`)
  await page.evaluate(async () => {
    await navigator.serviceWorker.register('/gateway-worker.js')
    await navigator.serviceWorker.ready
  })
  // Ends once the page has either looked for a worker or registered its own, and has had its turn to go on.
  await page.addInitScript(() => {
    const workers = navigator.serviceWorker
    window.calls = []
    window.decided = new Promise((resolve) => {
      for (const name of ['getRegistration', 'register']) {
        const original = workers[name].bind(workers)
        workers[name] = (...args) => {
          window.calls.push(name)
          return original(...args).finally(() => setTimeout(resolve))
        }
      }
    })
  })
  await go(gateway.bySubdomain)
  await expect(page.getByRole('contentinfo')).toContainText('Hustings')
  expect(await page.evaluate(() => window.decided.then(() => window.calls))).not.toContain('register')
  const script = await page.evaluate(() => navigator.serviceWorker.controller?.scriptURL)
  expect(script).toBe(`${gateway.bySubdomain}gateway-worker.js`)
})

test('on plain HTTP away from localhost, the page says that it needs HTTPS, and does not blame the nodes', async ({
  net,
}) => {
  const options = launchOptions()
  const args = [...options.args!, '--host-resolver-rules=MAP *.vote.test 127.0.0.1']
  const browser = await chromium.launch({ ...options, args })
  try {
    const errors: string[] = []
    const { page, go } = await settle(await browser.newContext(), net, {}, errors)
    const main = page.getByRole('main')
    const base = gateway.bySubdomain.replace('.localhost', '.vote.test')
    const poll = await publishPoll(net, await net.newAccount())
    await go(`${base}#${poll.path}`)
    await expect(page.getByTestId('insecure')).toContainText(/plain HTTP.*Open it with https:\/\//s)
    await expect(page.getByRole('banner')).toContainText('Offline')
    await expect(main).not.toContainText('No Waku node answers')
    await go(`${base}#/chat`)
    await expect(main).toContainText('Chat needs a secure page')
    await go(`${base}#/settings`)
    await expect(main).toContainText('only on HTTPS pages, so a backup needs one')

    await go(`${gateway.bySubdomain}#${poll.path}`)
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(poll.poll.question)
    await expect(page.getByTestId('insecure')).toHaveCount(0)
    expect(errors).toEqual([])
  } finally {
    await browser.close()
  }
})

test('a mistake in config.json is named', async ({ net, person }) => {
  const json = { ...net.config, waku: { ...net.config.waku, clusterId: 'one' } }
  const { page, go } = await person({
    prepare: (context) => context.route('**/config.json', (route) => route.fulfill({ json })),
  })
  await go(gateway.byPath)
  await expect(page.getByRole('main')).toContainText('“waku.clusterId” must be a whole number')
})

test('a build in another folder, from the Solidity up, has the same CID', async () => {
  const copy = join(folder, 'another checkout')
  const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    encoding: 'utf8',
  })
  for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(copy, file))
  symlinkSync(realpathSync('node_modules'), join(copy, 'node_modules'), 'junction')
  const options = { cwd: copy, env: { ...process.env, TZ: 'Asia/Tokyo', LANG: 'tr_TR.UTF-8' } }
  await promisify(execFile)(process.execPath, ['src/contracts/compile.ts'], options)
  await promisify(execFile)(process.execPath, ['node_modules/vite/bin/vite.js', 'build'], options)
  expect(await writeCar(join(copy, 'dist'), join(folder, 'copy.car'))).toBe(cid)
})
