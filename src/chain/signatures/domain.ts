export interface Domain {
  name?: string
  version?: string
  chainId?: number | bigint
  verifyingContract?: string
  salt?: string
}

export interface Field {
  name: string
  type: string
}

const allFields = [
  { name: 'name', type: 'string' },
  { name: 'version', type: 'string' },
  { name: 'chainId', type: 'uint256' },
  { name: 'verifyingContract', type: 'address' },
  { name: 'salt', type: 'bytes32' },
] as const

/** The `EIP712Domain` type of this domain: the fields that it has, in the standard's order. */
export function domainFields(domain: Domain): Field[] {
  return allFields.filter(({ name }) => domain[name] !== undefined)
}
