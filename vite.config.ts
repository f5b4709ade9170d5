import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vitest/config'
import manifest from './package.json' with { type: 'json' }
import { browserSupport } from './src/release/compat/plugin.ts'
import { contentSecurityPolicy } from './src/release/csp.ts'
import { serviceWorker } from './src/release/service-worker.ts'

export default defineConfig({
  base: './',
  plugins: [vue(), contentSecurityPolicy(), serviceWorker(), browserSupport()],
  define: { __VERSION__: JSON.stringify(process.env.HUSTINGS_VERSION ?? manifest.version) },
  worker: {
    format: 'es',
    // The SDK does not say that it is free of side effects, and would bring its unused channels and lodash along.
    rolldownOptions: {
      checks: { bundlerTimings: false },
      treeshake: { moduleSideEffects: (id) => !/node_modules\/(@waku\/|lodash\/)/.test(id) },
    },
  },
  build: {
    rolldownOptions: { checks: { bundlerTimings: false } },
    cssCodeSplit: false,
    chunkSizeWarningLimit: 1200,
  },
  test: {
    include: ['src/**/*.test.ts'],
    // Many unit tests start a real chain or real libp2p nodes. These limits only stop a hang.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000 } },
    maxWorkers: 2,
  },
})
