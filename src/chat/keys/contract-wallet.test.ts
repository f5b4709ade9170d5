import { afterAll, beforeAll, expect, test } from 'vitest'
import { scriptedRpc, useRpcs } from '../../chain/testing/network.ts'
import * as OwnedWallet from '../../contracts/generated/OwnedWallet.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { createChecker } from './verify-statements.ts'
import { Keyring } from './keyring.ts'
import { app, bareDevice, person } from '../testing/people.ts'

let evm
beforeAll(async () => void (evm = await startEvm()))
afterAll(() => evm.stop())

test('a contract wallet binds a key through its owner, and is not refused while its chain is silent', async () => {
  const [owner, stranger] = evm.wallets
  const account = String((await evm.deploy(OwnedWallet, owner.address)).target).toLowerCase()
  const [real, forged] = await Promise.all([owner, stranger].map((key) => bareDevice({ ...person(key), account })))
  const check = createChecker(app, new Keyring())

  useRpcs([(await scriptedRpc(() => ({ status: 500 }))).url])
  expect(await check([real.binding])).toEqual({ valid: [], undecided: true })
  useRpcs([evm.url])
  expect(await check([real.binding, forged.binding])).toEqual({ valid: [real.binding], undecided: false })
})
