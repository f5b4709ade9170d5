// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC1155} from "@openzeppelin/contracts/token/ERC1155/ERC1155.sol";
import {ERC20, IERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC4626} from "@openzeppelin/contracts/token/ERC20/extensions/ERC4626.sol";

contract PlainMultiToken is ERC1155("") {
    function mint(address to, uint256 id, uint256 amount) external {
        _mint(to, id, amount, "");
    }
}

/// @notice Its shares have three more decimals than its asset, and anyone can make them.
contract PlainVault is ERC4626 {
    constructor(IERC20 asset_) ERC20("Plain Vault", "VAULT") ERC4626(asset_) {}

    function give(address to, uint256 shares) external {
        _mint(to, shares);
    }

    function _decimalsOffset() internal pure override returns (uint8) {
        return 3;
    }
}
