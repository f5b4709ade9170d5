// This file is loaded on demand, so that the Unicode tables of ENSIP-15 arrive only when a name is used.
export { dnsEncode, ensNormalize, namehash } from 'ethers/hash'
