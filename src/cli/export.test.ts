import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, test, vi } from 'vitest'
import { paths } from '../devnet/paths.ts'
import { exportCommand } from './export.ts'

const root = mkdtempSync(join(tmpdir(), 'hustings-export-'))
afterAll(() => rmSync(root, { recursive: true }))
paths.site = join(root, 'built')
mkdirSync(paths.site)
for (const file of ['index.html', 'config.json']) writeFileSync(join(paths.site, file), 'shipped')
vi.spyOn(console, 'log').mockImplementation(() => {})

const config = readFileSync(new URL('../../public/config.json', import.meta.url), 'utf8').replace('Base', 'Café')

test.each(['utf8', 'utf16le'])(
  'a config.json that Windows saved as %s goes into the site as UTF-8',
  async (encoding) => {
    const [file, site] = [join(root, `${encoding}.json`), join(root, encoding)]
    writeFileSync(file, `\ufeff${config}`, encoding)
    await exportCommand.run([site, '--config', file])
    expect(readFileSync(join(site, 'config.json'), 'utf8')).toBe(config)
    expect(readFileSync(join(site, 'index.html'), 'utf8')).toBe('shipped')
  },
)

test('a config.json that the page would refuse makes no site', async () => {
  const [file, site] = [join(root, 'bad.json'), join(root, 'refused')]
  const exportWith = (name) => exportCommand.run([site, '--config', name])
  await expect(exportWith(file)).rejects.toThrow('There is no file')
  await expect(exportWith(root)).rejects.toThrow('is a folder')
  writeFileSync(file, config.replace('"clusterId"', '"memberKey": "secret", "clusterId"'))
  await expect(exportWith(file)).rejects.toThrow('“waku.memberKey” is not a known key')
  expect(existsSync(site)).toBe(false)
})
