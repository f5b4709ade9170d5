// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {OwnableUpgradeable} from "@openzeppelin/contracts-upgradeable/access/OwnableUpgradeable.sol";
import {ERC20Upgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC20/ERC20Upgradeable.sol";
import {ERC20BurnableUpgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC20/extensions/ERC20BurnableUpgradeable.sol";
import {ERC20PermitUpgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC20/extensions/ERC20PermitUpgradeable.sol";
import {ERC20VotesUpgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC20/extensions/ERC20VotesUpgradeable.sol";
import {NoncesUpgradeable} from "@openzeppelin/contracts-upgradeable/utils/NoncesUpgradeable.sol";
import {Time} from "@openzeppelin/contracts/utils/types/Time.sol";
import {FactoryMade} from "./FactoryMade.sol";

/// @param supply In base units. All of it goes to the creator.
/// @param mintable Whether the creator becomes the owner, who may mint.
/// @param cap The most that may exist at once if `mintable`, or 0 for no cap. Must be 0 otherwise.
struct TokenSettings {
    string name;
    string symbol;
    uint8 decimals;
    uint256 supply;
    bool mintable;
    uint256 cap;
}

/// @notice An ERC-20 with permit and ERC-5805 checkpoints on a timestamp clock. Every unit is always somebody's
/// power: its holder's, unless they delegate.
/// @dev Used through clones, which cannot be upgraded. The "upgradeable" bases only supply the initialisers.
contract SpaceToken is
    FactoryMade,
    ERC20BurnableUpgradeable,
    ERC20PermitUpgradeable,
    ERC20VotesUpgradeable,
    OwnableUpgradeable
{
    /// @dev What a checkpoint can hold.
    uint256 private constant MAX_SUPPLY = type(uint208).max;

    uint208 private _cap;
    uint8 private _decimals;

    error EmptyNameOrSymbol();
    error SupplyTooLarge(uint256 supply, uint256 most);
    error FixedSupplyIsZero();
    error CapWithoutMinting();

    constructor() {
        _disableInitializers();
    }

    function initialize(TokenSettings calldata settings, address creator) external onlyFactory initializer {
        require(bytes(settings.name).length > 0 && bytes(settings.symbol).length > 0, EmptyNameOrSymbol());
        uint256 most = settings.supply;
        if (settings.mintable) {
            most = settings.cap == 0 ? MAX_SUPPLY : settings.cap;
            __Ownable_init(creator);
        } else {
            require(settings.supply > 0, FixedSupplyIsZero());
            require(settings.cap == 0, CapWithoutMinting());
        }
        require(most <= MAX_SUPPLY, SupplyTooLarge(most, MAX_SUPPLY));
        _cap = uint208(most);
        _decimals = settings.decimals;
        __ERC20_init(settings.name, settings.symbol);
        __ERC20Permit_init(settings.name);
        _mint(creator, settings.supply);
    }

    /// @notice Minted tokens are power, so an owner who can mint enough can outvote every holder.
    function mint(address to, uint256 amount) external onlyOwner {
        _mint(to, amount);
    }

    /// @notice The most that may exist at once: the first supply if it is fixed, 2^208 - 1 if no cap was chosen.
    function cap() external view returns (uint256) {
        return _cap;
    }

    function decimals() public view override returns (uint8) {
        return _decimals;
    }

    function clock() public view override returns (uint48) {
        return Time.timestamp();
    }

    function CLOCK_MODE() public pure override returns (string memory) {
        return "mode=timestamp";
    }

    /// @notice An account that has chosen nobody is its own delegate.
    function delegates(address account) public view override returns (address) {
        address chosen = super.delegates(account);
        return chosen == address(0) ? account : chosen;
    }

    function nonces(address account) public view override(ERC20PermitUpgradeable, NoncesUpgradeable) returns (uint256) {
        return super.nonces(account);
    }

    /// @dev Delegating to zero takes power back. Left alone it would remove the account's power while `delegates`
    /// still named the account, and the next transfer would underflow its checkpoint.
    function _delegate(address account, address delegatee) internal override {
        super._delegate(account, delegatee == address(0) ? account : delegatee);
    }

    function _maxSupply() internal view override returns (uint256) {
        return _cap;
    }

    function _update(
        address from,
        address to,
        uint256 value
    ) internal override(ERC20Upgradeable, ERC20VotesUpgradeable) {
        super._update(from, to, value);
    }
}
