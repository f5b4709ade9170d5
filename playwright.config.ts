import { defineConfig } from '@playwright/test'
import { launchOptions } from './e2e/support/chromium.ts'

export default defineConfig({
  testDir: 'e2e',
  testMatch: '*.spec.ts',
  // Most of a spec's time is spent waiting for deadlines, so two fit on two cores.
  workers: 2,
  // These limits only stop a hang. Speed is measured by the benchmarks.
  timeout: 300_000,
  expect: { timeout: 60_000 },
  forbidOnly: true,
  reporter: 'list',
  use: { launchOptions: launchOptions(), actionTimeout: 60_000 },
})
