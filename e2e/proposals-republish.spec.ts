import { ABSTAIN, keyOf, signBallot } from '../src/contracts/testing/spaces.ts'
import { storedText } from './support/disk.ts'
import { tokens } from './support/network.ts'
import { expectTotals, makeProposal, makeSpace } from './support/proposals.ts'
import { expect, testOn } from './support/test.ts'

// This wipes the nodes, so it names them: they are then local, whatever WAKU_PEERS says.
const test = testOn({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'page'] })
const none = [0n, 0n, 0n]

test('a browser that has seen ballots keeps them alive from any page', async ({ net, person }) => {
  const key = keyOf('gone')
  const proposal = await makeProposal(net, (await makeSpace(net, [key])).governor)
  await proposal.publish([await signBallot(key, proposal.scope, ABSTAIN, tokens(7))])
  const [witness, newcomer] = [await person(), await person()]
  await witness.go(proposal.path)
  await expectTotals(witness.page, none, [0n, 0n, tokens(7)])
  for (const prefix of [`log/${proposal.topic}`, 'proposal/']) {
    await expect.poll(() => storedText(witness.page)).toContain(`"${prefix.toLowerCase()}`)
  }
  await witness.go('about:blank')
  for (const node of ['waku1', 'waku2']) await net.command(`wipe ${node}`)

  await newcomer.go(proposal.path)
  await expectTotals(newcomer.page, none, none)
  await witness.go('/settings')
  await expectTotals(newcomer.page, none, [0n, 0n, tokens(7)])
})
