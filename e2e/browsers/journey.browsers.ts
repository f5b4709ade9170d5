import { expect, test } from '@playwright/test'
import { startNetwork, type Network } from '../support/network.ts'
import { deployToken } from '../support/polls.ts'
import { startDeadEnd } from './driver.ts'
import { startFirefox } from './firefox.ts'
import { button, field, option, testId, userOf, type User } from './user.ts'
import { startWebKit } from './webkit.ts'

const scores = `${testId('result')}[@data-complete="true"]//@data-score`
const messages = `${testId('message')}${testId('text')}`

let net: Network
let deadEnd: Awaited<ReturnType<typeof startDeadEnd>>
const users: User[] = []

test.beforeAll(async () => {
  net = await startNetwork({ demo: true, only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'page'] })
  deadEnd = await startDeadEnd()
  for (const start of [startFirefox, startWebKit]) users.push(userOf(await start(deadEnd.port)))
})

test.afterEach(async () => {
  if (test.info().status === 'passed') return
  for (const user of users) console.log(`${user.name} shows:\n${await user.evaluate('document.body.innerText')}`)
})

test.afterAll(async () => {
  await Promise.allSettled(users.map((user) => user.close()))
  await Promise.all([deadEnd?.close(), net?.close()])
})

/** Both browsers take a step at once. `own` and `other` are their places among the users and the accounts. */
function both<T>(title: string, step: (user: User, own: number, other: number) => Promise<T>) {
  return test.step(title, () => Promise.all(users.map((user, own) => step(user, own, 1 - own))))
}

const open = (user: User, path: string) => user.evaluate(`(location.hash = ${JSON.stringify(path)})`)

async function say(user: User, text: string) {
  await user.type(field('Message'), text)
  await user.click(button('Send'))
}

const watchForErrors = (user: User) =>
  user.evaluate(`(() => {
    window.uncaught = []
    addEventListener('error', (event) => uncaught.push(event.message))
    addEventListener('unhandledrejection', (event) => uncaught.push(String(event.reason)))
  })()`)

test('Firefox and WebKit make polls, vote in each other’s, chat, and keep it all over a reload', async () => {
  const token = await deployToken(net, net.accounts.slice(0, 2), 5n)
  const chatWith = (index: number) => `/chat/${net.accounts[index].address.toLowerCase()}`

  await both('connect', async (user, own) => {
    await user.go(`${net.pageUrl}/#/new-poll`)
    await watchForErrors(user)
    await user.click(testId('wallet'))
    await user.click(button(`Demo account ${own + 1}`))
    await user.sees(`${testId('wallet')}[contains(., "Your account")]`)
  })

  await test.step('only WebKit is told that it erases sites', async () => {
    await users[1].click(`${testId('safari')}${button('Not now')}`)
    expect(await users[0].read(testId('safari'))).toEqual([])
  })

  const paths = await both('make a poll', async (user) => {
    await user.type(field('Question'), `Made in ${user.name}?`)
    await user.type(field('Description'), '[The plan](https://plan.invalid/) &copy; us')
    await user.type(field('Answer 1'), 'Apples')
    await user.type(field('Answer 2'), 'Pears')
    await user.type(field('Token address'), token.at)
    await user.sees('//*[contains(text(), "Club Token (CLUB)")]')
    await user.click(button('Create poll'))
    // The dialog grows when its QR code arrives, which moves the button.
    await user.sees('//dialog//*[contains(@aria-label, "QR code")]')
    await user.click(`//dialog${button('Close')}`)
    return user.evaluate<string>('location.hash.slice(1)')
  })

  async function vote(user: User, poll: number, answer: string) {
    await open(user, paths[poll])
    await user.sees('//h1', [`Made in ${users[poll].name}?`])
    await user.sees('//*[contains(@class, "markdown")][.//a[@href="https://plan.invalid/"]]', ['The plan © us'])
    // The form moves until the chain has answered.
    await user.sees('//form[contains(., "Your voting power")][contains(., "0.0001 CLUB")]')
    await user.sees(scores)
    await user.click(`//form${option(answer)}`)
    await user.click(button('Vote'))
    await user.sees(`${testId('my-vote')}${testId('delivery')}[@data-state="stored"]`)
  }
  await both('vote in one’s own poll', (user, own) => vote(user, own, 'Apples'))
  await both('vote in the other’s poll', async (user, _, other) => {
    await vote(user, other, 'Pears')
    await user.sees(scores, ['5', '5'])
  })

  await both('turn on chat', async (user, _, other) => {
    await open(user, chatWith(other))
    await user.click(button('Turn on chat'))
    await user.sees(field('Message'))
  })
  const lines = ['Hello from Firefox', 'Hello from WebKit']
  await test.step('chat', async () => {
    await say(users[0], lines[0])
    await users[1].sees(messages, [lines[0]])
    await users[1].click(button('Accept'))
    await say(users[1], lines[1])
    await users[0].sees(messages, lines)
  })

  await both('reload', async (user) => {
    expect(await user.evaluate('uncaught')).toEqual([])
    await user.reload()
    await watchForErrors(user)
    await user.sees(messages, lines)
  })
  await test.step('the saved chat keys still work', async () => {
    await say(users[1], 'Still here')
    await users[0].sees(messages, [...lines, 'Still here'])
  })
  await both('the vote is still there', async (user, _, other) => {
    await open(user, paths[other])
    await user.sees(`${testId('my-vote')}[contains(., "Pears")]`)
    await user.sees(scores, ['5', '5'])
    expect(await user.evaluate('uncaught')).toEqual([])
  })
})
