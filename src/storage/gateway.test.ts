import { expect, test } from 'vitest'
import { onPathGateway, subdomainAddress } from './gateway.ts'

const cid = `bafy${'a'.repeat(55)}`

test.each([
  [`https://gateway.example/ipfs/${cid}/#/poll/x`, true, `https://${cid}.ipfs.gateway.example/#/poll/x`],
  [`http://127.0.0.1:8080/ipfs/${cid}`, true, `http://${cid}.ipfs.localhost:8080/`],
  ['https://gateway.example/ipns/my-vote.example/a/?b', true, 'https://my--vote-example.ipns.gateway.example/a/?b'],
  [`https://gateway.example/ipfs/Qm${'A'.repeat(44)}/`, true, undefined],
  ['https://gateway.example/ipfs/evil.example%2f@/', true, undefined],
  [`https://${cid}.ipfs.gateway.example/`, false, undefined],
  ['https://vote.example/docs/ipfs/page', false, undefined],
])('%s', (href, shared, subdomain) => {
  expect([onPathGateway(new URL(href).pathname), subdomainAddress(href)]).toEqual([shared, subdomain])
})
