import { defineConfig } from '@playwright/test'

// Playwright only runs these tests. It cannot drive a stock Firefox or WebKitGTK, so each has a driver here.
export default defineConfig({
  testMatch: '*.browsers.ts',
  outputDir: '../../test-results/browsers',
  workers: 1,
  // These limits only stop a hang.
  timeout: 480_000,
  expect: { timeout: 90_000 },
  forbidOnly: true,
  reporter: 'list',
})
