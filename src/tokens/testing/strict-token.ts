import { createRequire } from 'node:module'

/**
 * Six decimals. Like USDT, it changes an allowance only from or to 0, and can bar a recipient. Its `transfer` reports
 * a refusal by returning false. It can keep a percentage of each transfer, or charge one on top.
 */
const source = `pragma solidity ^0.8.28;
contract StrictToken {
    string public constant name = "Strict Dollar";
    string public constant symbol = "STRICT";
    uint8 public constant decimals = 6;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;
    mapping(address => bool) public barred;

    uint256 kept;
    uint256 added;

    function setFees(uint256 kept_, uint256 added_) external { kept = kept_; added = added_; }
    function move(address from, address to, uint256 amount) private {
        balanceOf[from] -= amount + amount * added / 100;
        balanceOf[to] += amount - amount * kept / 100;
    }
    function mint(address to, uint256 amount) external { balanceOf[to] += amount; }
    function bar(address account, bool on) external { barred[account] = on; }
    function approve(address spender, uint256 amount) external {
        require(amount == 0 || allowance[msg.sender][spender] == 0);
        allowance[msg.sender][spender] = amount;
    }
    function transfer(address to, uint256 amount) external returns (bool) {
        if (barred[to]) return false;
        move(msg.sender, to, amount);
        return true;
    }
    function transferFrom(address from, address to, uint256 amount) external {
        require(!barred[to], "barred");
        allowance[from][msg.sender] -= amount;
        move(from, to, amount);
    }
}`

export function compileStrictToken() {
  const input = {
    language: 'Solidity',
    sources: { source: { content: source } },
    settings: { evmVersion: 'cancun', outputSelection: { '*': { '*': ['abi', 'evm.bytecode.object'] } } },
  }
  const output = JSON.parse(createRequire(import.meta.url)('solc').compile(JSON.stringify(input)))
  const { abi, evm } = output.contracts.source.StrictToken
  return { abi, bytecode: `0x${evm.bytecode.object}` }
}
