// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC20Votes} from "@openzeppelin/contracts/token/ERC20/extensions/ERC20Votes.sol";
import {ERC721} from "@openzeppelin/contracts/token/ERC721/ERC721.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";

/// An ERC-20 with no checkpoints, which anyone can mint.
contract PlainToken is ERC20 {
    uint8 private immutable _decimals;

    constructor(string memory name_, string memory symbol_, uint8 decimals_) ERC20(name_, symbol_) {
        _decimals = decimals_;
    }

    function decimals() public view override returns (uint8) {
        return _decimals;
    }

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }

    function mintMany(address[] calldata holders, uint256 amount) external {
        for (uint256 i; i < holders.length; ++i) _mint(holders[i], amount);
    }
}

/// An outside token whose deployer is its `owner()`.
contract OwnedToken is PlainToken("Owned Token", "OWN", 18) {
    address public owner = msg.sender;
}

contract PlainNft is ERC721("Plain NFT", "NFT") {
    uint256 private _minted;

    function mint(address to) external {
        _mint(to, ++_minted);
    }
}

/// The habits of early tokens: `bytes32` names, no `decimals`, and no return values.
contract OddToken {
    bytes32 public constant name = "Odd Token";
    bytes32 public constant symbol = "ODD";
    uint256 public totalSupply;
    mapping(address => uint256) public balanceOf;
    mapping(address => mapping(address => uint256)) public allowance;

    event Transfer(address indexed from, address indexed to, uint256 value);
    event Approval(address indexed owner, address indexed spender, uint256 value);

    function mint(address to, uint256 amount) external {
        totalSupply += amount;
        balanceOf[to] += amount;
        emit Transfer(address(0), to, amount);
    }

    function approve(address spender, uint256 amount) external {
        allowance[msg.sender][spender] = amount;
        emit Approval(msg.sender, spender, amount);
    }

    function transfer(address to, uint256 amount) external {
        _move(msg.sender, to, amount);
    }

    function transferFrom(address from, address to, uint256 amount) external {
        allowance[from][msg.sender] -= amount;
        _move(from, to, amount);
    }

    function _move(address from, address to, uint256 amount) private {
        balanceOf[from] -= amount;
        balanceOf[to] += amount;
        emit Transfer(from, to, amount);
    }
}

/// Checkpoints on the block clock. A holder has no power until they delegate.
contract BlockVotesToken is ERC20Votes {
    constructor() ERC20("Block Votes", "BLOCK") EIP712("Block Votes", "1") {}

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }
}
