import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, test } from '@playwright/test'
import { expectDelivery } from './support/polls.ts'

test('under npm run dev a vote is stored, and editing a component updates the open page', async ({ page }) => {
  // The edit is made in a copy, where no other test can see it.
  const copy = mkdtempSync(join(tmpdir(), 'hustings-dev-'))
  for (const name of ['src', 'public', 'index.html', 'vite.config.ts', 'tsconfig.json', 'package.json']) {
    cpSync(name, join(copy, name), { recursive: true })
  }
  symlinkSync(realpathSync('node_modules'), join(copy, 'node_modules'))
  const { WAKU_PEERS, WAKU_CLUSTER_ID, WAKU_SHARDS, ...env } = process.env
  const dev = spawn(process.execPath, ['src/devnet/page/dev.ts', '--port', '0'], { cwd: copy, env })
  const ended = once(dev, 'exit')
  let printed = ''
  for (const stream of [dev.stdout, dev.stderr]) stream.on('data', (chunk) => (printed += chunk))
  try {
    await expect.poll(() => printed, { timeout: 120_000 }).toContain('Hustings is at')
    await page.goto(/Hustings is at (\S+)/.exec(printed)![1])
    await page.getByRole('link', { name: /spring budget/ }).click()
    await page.getByTestId('wallet').click()
    await page.getByRole('button', { name: 'Demo account 1' }).click()
    await page.getByRole('form', { name: 'Vote' }).getByRole('radio').first().check()
    await page.getByRole('button', { name: 'Vote', exact: true }).click()
    await expectDelivery(page, 'stored')

    await page.evaluate(() => Object.assign(window, { sameDocument: true }))
    const component = join(copy, 'src/app/shell/AppShell.vue')
    writeFileSync(component, readFileSync(component, 'utf8').replace('</main>', '<p>Edited just now</p></main>'))
    await expect(page.getByText('Edited just now')).toBeVisible()
    expect(await page.evaluate(() => 'sameDocument' in window)).toBe(true)
  } finally {
    dev.kill('SIGINT')
    await ended
    rmSync(copy, { recursive: true })
  }
  expect(await ended, printed).toEqual([0, null])
})
