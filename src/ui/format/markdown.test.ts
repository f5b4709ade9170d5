import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { h } from 'vue'
import { renderToString } from 'vue/server-renderer'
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
