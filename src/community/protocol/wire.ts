import { create, fromBinary, toBinary, type MessageInitShape } from '@bufbuild/protobuf'
import { fromHex, maxPollSignatureBytes, toHex, toSafeNumber } from '../../chain/bytes.ts'
import type { Statement } from '../../chat/exports/rules.ts'
import * as pb from './community_pb.ts'
import { actKinds, declarationKinds, isPost, noteKinds, type Declaration, type Item, type Post } from './items.ts'

function encodeStatement(statement: Statement): MessageInitShape<typeof pb.KeyStatementSchema> {
  const { account, key, date, chainId, revoked, signature } = statement
  return {
    account: fromHex(account),
    key: fromHex(key),
    date: BigInt(date),
    chainId: BigInt(chainId),
    revoked,
    signature: fromHex(signature),
  }
}

export function encodeBundle(items: Item[]): Uint8Array {
  const bundle = create(pb.BundleSchema)
  for (const item of items) {
    if (item.kind === 'revocation') {
      bundle.revocations.push(create(pb.KeyStatementSchema, encodeStatement(item)))
      continue
    }
    const [date, common] = [BigInt(item.date), { kind: item.kind, text: item.text, signature: fromHex(item.signature) }]
    if (isPost(item)) {
      const own = { clock: date, binding: encodeStatement(item.binding), target: fromHex(item.target || '0x') }
      bundle.posts.push(create(pb.PostSchema, { ...common, ...own }))
    } else {
      const own = { date, account: fromHex(item.account), chainId: BigInt(item.chainId) }
      bundle.declarations.push(create(pb.DeclarationSchema, { ...common, ...own }))
    }
  }
  return toBinary(pb.BundleSchema, bundle)
}

function oneOf<T extends string>(kinds: readonly T[], kind: string): T {
  const known = kinds.find((one) => one === kind)
  if (!known) throw new Error('A later release made this kind.')
  return known
}

/** The fields that everything signed by a wallet has. */
function decodeSigned(wire: pb.KeyStatement | pb.Declaration): Omit<Declaration, 'kind' | 'text'> {
  if (wire.signature.length > maxPollSignatureBytes) throw new Error('The signature is too long.')
  const [date, chainId] = [toSafeNumber(wire.date), toSafeNumber(wire.chainId)]
  return { account: toHex(wire.account, 20), date, chainId, signature: toHex(wire.signature) }
}

function decodeStatement(wire: pb.KeyStatement): Statement {
  return { ...decodeSigned(wire), key: toHex(wire.key, 33), revoked: wire.revoked }
}

function decodePost(wire: pb.Post): Post {
  const binding = decodeStatement(wire.binding ?? create(pb.KeyStatementSchema))
  return {
    kind: oneOf([...noteKinds, ...actKinds], wire.kind),
    account: binding.account,
    date: toSafeNumber(wire.clock),
    text: wire.text,
    target: wire.target.length > 0 ? toHex(wire.target) : '',
    binding,
    signature: toHex(wire.signature, 65),
  }
}

function orNothing<T>(decode: () => T[]): T[] {
  try {
    return decode()
  } catch {
    return []
  }
}

/** Leaves out whatever is malformed, and keeps the rest. Never throws. */
export function decodeBundle(bytes: Uint8Array): Item[] {
  const each = <W>(list: W[], decode: (wire: W) => Item): Item[] =>
    list.flatMap((one) => orNothing(() => [decode(one)]))
  return orNothing(() => {
    const { posts, declarations, revocations } = fromBinary(pb.BundleSchema, bytes)
    return [
      ...each(posts, decodePost),
      ...each(declarations, (one) => ({
        ...decodeSigned(one),
        kind: oneOf(declarationKinds, one.kind),
        text: one.text,
      })),
      ...each(revocations, (one) => ({ ...decodeStatement(one), kind: 'revocation' })),
    ]
  })
}
