/** The same on every chain, and in lower case. Spaces' records lie there, so a changed contract must be added beside it. */
export const registryAddress = '0x87f6413d54bd2f647b8132372cc8eec6e1567335'

const detailsTuple = '(string description, string[] links, string[] channels, uint256 minPower, address[] authors)'
export const rolesTuple = '(address[] admins, address[] moderators, bytes32[] upheld)'

/** The registry's functions that change something. */
export const registryFunctions = [
  `function setProfile(address token, address sponsor, ${detailsTuple}, bytes logo)`,
  `function setRoles(address token, address sponsor, ${rolesTuple})`,
  'function replaceAdmins(address token, address[] admins)',
  'function listSpace(uint64 chainId, address token)',
  'function unlistSpace(uint64 chainId, address token)',
]
