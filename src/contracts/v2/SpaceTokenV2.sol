// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {OwnableUpgradeable} from "@openzeppelin/contracts-upgradeable/access/OwnableUpgradeable.sol";
import {ERC20Upgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC20/ERC20Upgradeable.sol";
import {ERC20BurnableUpgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC20/extensions/ERC20BurnableUpgradeable.sol";
import {ERC20PermitUpgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC20/extensions/ERC20PermitUpgradeable.sol";
import {ERC20VotesUpgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC20/extensions/ERC20VotesUpgradeable.sol";
import {NoncesUpgradeable} from "@openzeppelin/contracts-upgradeable/utils/NoncesUpgradeable.sol";
import {Time} from "@openzeppelin/contracts/utils/types/Time.sol";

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
contract SpaceTokenV2 is
    ERC20BurnableUpgradeable,
    ERC20PermitUpgradeable,
    ERC20VotesUpgradeable,
    OwnableUpgradeable
{
    /// @dev What a checkpoint can hold.
    uint256 private constant MAX_SUPPLY = type(uint208).max;

    /// @dev The slot of `_delegateCheckpoints`: the second in the ERC-7201 namespace `openzeppelin.storage.Votes`.
    uint256 private constant CHECKPOINTS_SLOT = 0xe8b26c30fad74198956032a3533d903385d56dd795af560196f9c78d4af40d01;

    uint208 private _cap;
    uint8 private _decimals;

    error EmptyNameOrSymbol();
    error SupplyTooLarge(uint256 supply, uint256 most);
    error FixedSupplyIsZero();
    error CapWithoutMinting();

    constructor() {
        _disableInitializers();
    }

    /// @notice The factory calls this in the transaction that makes the clone.
    function initialize(TokenSettings calldata settings, address creator) external initializer {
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

    /// @notice An account that has chosen nobody becomes its own delegate when it first has power, and
    /// `DelegateChanged` says so. Until then it has none, as on a stock token.
    /// @dev The first checkpoint stands in for a stored choice, which would cost every holder a slot.
    function delegates(address account) public view override returns (address) {
        address chosen = super.delegates(account);
        return chosen == address(0) && _numCheckpoints(account) > 0 ? account : chosen;
    }

    /// @dev A commit asks this for every ballot, and the account's newest checkpoint is nearly always the answer. Reading
    /// that one directly spares the search. Every other case is OpenZeppelin's.
    function getPastVotes(address account, uint256 timepoint) public view override returns (uint256) {
        // A checkpoint is one slot: the power above 48 bits of time.
        uint256 newest;
        assembly ("memory-safe") {
            mstore(0, and(account, shr(96, not(0))))
            mstore(32, CHECKPOINTS_SLOT)
            let array := keccak256(0, 64)
            let length := sload(array)
            if length {
                mstore(0, array)
                newest := sload(add(keccak256(0, 32), sub(length, 1)))
            }
        }
        if (uint48(newest) <= timepoint && timepoint < block.timestamp) return newest >> 48;
        return super.getPastVotes(account, timepoint);
    }

    function nonces(address account) public view override(ERC20PermitUpgradeable, NoncesUpgradeable) returns (uint256) {
        return super.nonces(account);
    }

    /// @dev Delegating to zero takes power back. Left alone it would remove the account's power while `delegates`
    /// still named the account, and the next transfer would underflow its checkpoint.
    function _delegate(address account, address delegatee) internal override {
        super._delegate(account, delegatee == address(0) ? account : delegatee);
    }

    function _transferVotingUnits(address from, address to, uint256 amount) internal override {
        bool hasNoDelegate = to != address(0) && delegates(to) == address(0);
        // For such a recipient, this takes the power from the sender and gives it to nobody.
        super._transferVotingUnits(from, to, amount);
        if (hasNoDelegate) _moveDelegateVotes(address(0), to, amount);
    }

    /// @dev Every first checkpoint is written here, whether a transfer or a delegation brings the power.
    function _moveDelegateVotes(address from, address to, uint256 amount) internal override {
        if (to != address(0) && amount > 0 && _numCheckpoints(to) == 0 && super.delegates(to) == address(0)) {
            emit DelegateChanged(to, address(0), to);
        }
        super._moveDelegateVotes(from, to, amount);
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
