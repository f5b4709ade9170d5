// Apart from ens.ts, so that the Unicode tables of ENSIP-15 load only when a name is used.
export { ensNormalize, namehash } from 'ethers/hash'
