import * as v from 'valibot'
import { address, group, httpUrl, list, name, whole } from './fields.ts'

export const chainSchema = group({
  id: whole(1, Number.MAX_SAFE_INTEGER),
  name,
  rpcs: list(httpUrl, 1),
  currency: v.optional(group({ name, symbol: name, decimals: whole(0, 36) }), {
    name: 'Ether',
    symbol: 'ETH',
    decimals: 18,
  }),
  explorer: v.optional(
    v.pipe(
      httpUrl,
      v.transform((url) => url.replace(/\/$/, '')),
    ),
  ),
  confirmations: v.optional(whole(0, 10_000)),
  ens: v.optional(address),
  ensResolver: v.optional(address),
  tokens: v.optional(list(address)),
  directory: v.optional(address),
  endorsementRoundSeconds: v.optional(whole(1, 604_800)),
  admins: v.optional(list(group({ token: address, admin: address }))),
})
