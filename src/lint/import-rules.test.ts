import { Linter } from 'eslint'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { importRules } from './import-rules.mjs'

function problems(file, code) {
  const config = {
    files: ['**/*.{ts,vue}'],
    plugins: { own: { rules: { importRules } } },
    rules: { 'own/importRules': 2 },
  }
  return new Linter().verify(code, config, join(import.meta.dirname, '..', file)).map(({ message }) => message)
}

test.each([
  ['storage/disk.ts', "import '../polls/index.ts'", 'storage may import only'],
  ['waku/client.ts', "await import('../chain/chains.ts')", 'waku may import only'],
  ['polls/store.ts', "export * from '../devnet/index.ts'", 'polls may import only'],
  ['tokens/store.ts', "await import('../polls/store.ts')", 'through its index.ts'],
  ['polls/rules/result.ts', "import 'vue'", 'without Vue'],
  ['polls/protocol/wire.ts', "import '../sync/live-poll.ts'", 'plain functions'],
  ['polls/rules/result.ts', "import '../../chain/wallet/store.ts'", 'plain functions'],
  ['polls/pages/PollPage.vue', "await import('../sync/live-poll.ts')", 'from a store'],
  ['ui/components/CostLine.vue', "import '../../chain/rpc/client.ts'", 'from a store'],
  ['tokens/pages/SpacePage.vue', "import 'ethers/abi'", 'leaves ethers'],
  ['brand-new/store.ts', "import '../chat/index.ts'", 'brand-new may import only'],
])('%s may not %s', (file, code, reason) => {
  expect(problems(file, code)).toEqual([expect.stringContaining(reason)])
})

test.each([
  ['tokens/store.ts', "import '../polls/index.ts'"],
  ['polls/pages/PollPage.vue', "import '../store.ts'"],
  ['polls/sync/live-poll.ts', "import '../../chain/rpc/client.ts'"],
  ['cli/main.ts', "import '../polls/sync/live-poll.ts'"],
])('%s may %s', (file, code) => {
  expect(problems(file, code)).toEqual([])
})
