import * as fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { h } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { setSiteConfig } from '../../config/site.ts'
import { decodeEntities } from './entities.ts'
import { renderMarkdown } from './markdown.ts'

const html = async (text: string) =>
  (await renderToString(h('div', renderMarkdown(text)))).replace(/<!--.*?-->| dir="auto"/g, '')

test('Markdown becomes elements', async () => {
  expect(await html('# Plan\n\n1. **A** & `b`\n2. ~~c~~')).toBe(
    '<div><h2>Plan</h2><ol start="1"><li><strong>A</strong> &amp; <code>b</code></li><li><del>c</del></li></ol></div>',
  )
})

test('no text gives a script, an image, a handler or a link that runs', async () => {
  const piece = fc.constantFrom(
    '<script>',
    '<img src=x onerror=a()>',
    '![a](https://x.invalid/a)',
    '[a](javascript:a())',
    '[a](data:text/html,a)',
    '<javascript:a>',
    '[a]: vbscript:a\n',
    '[a]',
    '"',
    '*',
    '`',
    '> ',
    '- ',
    '\n',
    '|a|\n|-|\n',
    '\u202e',
    '&#x202e;',
    '&lt;script&gt;',
    '[a](java&#115;cript:a())',
  )
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 12 }), async (pieces) => {
      const output = await html(pieces.join(''))
      expect(output).not.toMatch(/<(script|img)|href="(?!https:)|\u202e/)
    }),
    { seed: 10, numRuns: 300 },
  )
})

test('text that is nothing but marks is shown as it is', async () => {
  expect(await html('*['.repeat(5000))).toContain('*['.repeat(5000))
})

const cid = 'QmYwAPJzv5CZsnA625s3Xf2nemtYgPpHdWEz79ojWnPbdG'
const hrefOf = async (text: string) => /href="(.*?)"/.exec(await html(text))?.[1]

test.each([
  [`[Full text](ipfs://${cid})`, `https://inbrowser.link/ipfs/${cid}`],
  [`![Plan](IPFS://ipfs/${cid}/a.png#top)`, `https://inbrowser.link/ipfs/${cid}/a.png#top`],
  ['<ipns://club.eth/rules>', 'https://inbrowser.link/ipns/club.eth/rules'],
  [`[a](ipfs://${cid}/../other)`, undefined],
  ['[a](ipfs://user@host)', undefined],
  ['[a](https://x.invalid/?a=1&amp;b=2)', 'https://x.invalid/?a=1&amp;b=2'],
])('%s leads to %s', async (text, href) => {
  expect(await hrefOf(text)).toBe(href)
})

test('a bare link ends at the punctuation of any script, and the text after it is still Markdown', async () => {
  expect(await hrefOf('请看https://a.invalid。谢谢')).toBe('https://a.invalid/')
  expect(await hrefOf('（https://a.invalid/wiki/投票）')).toBe(encodeURI('https://a.invalid/wiki/投票'))
  expect(await hrefOf('https://a.invalid/x، شكرا')).toBe('https://a.invalid/x')
  expect(await hrefOf('https://a.invalid/?a=(1),2')).toBe('https://a.invalid/?a=(1),2')
  expect(await hrefOf('[a](https://a.invalid/一、二)')).toBe(encodeURI('https://a.invalid/一、二'))
  expect(await html('https://a.invalid/x，**或**https://b.invalid/y')).toMatch(
    /x<\/a>，<strong>或<\/strong><a href="https:\/\/b\.invalid\/y"/,
  )
})

test('config.json can name the IPFS gateway', async () => {
  setSiteConfig({ ipfsGateway: 'https://files.invalid/ipfs/' })
  onTestFinished(() => setSiteConfig({}))
  expect(await hrefOf(`[a](ipfs://${cid})`)).toBe(`https://files.invalid/ipfs/${cid}`)
})

test('entities become characters once, except in code or after a backslash', async () => {
  expect(await html('R&amp;D &#8364;5 &#x1F5F3; &#0; &amp;lt; &#42;a&#42; `&amp;` \\&amp;')).toBe(
    '<div><p>R&amp;D €5 🗳 \ufffd &amp;lt; *a* <code>&amp;amp;</code> &amp;amp;</p></div>',
  )
})

test('any numeric entity gives one well-formed character', async () => {
  const property = fc.property(fc.nat(0xffffff), (code) => {
    expect(decodeEntities(`&#x${code.toString(16)};`)).toMatch(/^\P{Surrogate}$/u)
  })
  await fc.assert(property, { seed: 16, examples: [[0xd800], [0x110000]] })
})
