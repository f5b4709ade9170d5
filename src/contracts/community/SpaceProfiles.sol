// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

interface ISpaceOrigins {
    function creatorOf(address token) external view returns (address);

    function officialGovernor(address token) external view returns (address);
}

/// @notice What each space says about itself, and who runs it.
/// @dev A profile is named by a token and a sponsor. Sponsor zero is the token's own profile. Any other is that
/// account's word about the token, which a site shows only if its configuration names the account.
abstract contract SpaceProfiles {
    /// @notice From whom the admins have their role, directly or through earlier admins.
    enum Basis {
        None,
        Creator,
        Governor,
        Owner,
        Sponsor
    }

    /// @param minPower With `authors`, says who may list a poll. Zero and nobody leave it open to every holder.
    struct Details {
        string description;
        string[] links;
        string[] channels;
        uint256 minPower;
        address[] authors;
    }

    /// @param upheld The ids of moderation acts that stand although their authors have lost their role.
    struct Roles {
        address[] admins;
        address[] moderators;
        bytes32[] upheld;
    }

    /// @dev `details` and `logo` are contracts whose code is the data: a third of the price of storage.
    struct Record {
        Basis basis;
        address details;
        address logo;
        Roles roles;
    }

    /// @dev Version 2 of the factory, which also answers for version 1. It has this address on every chain.
    ISpaceOrigins private constant FACTORY = ISpaceOrigins(0x85541c6A54238dACaC728BcBc445B59de48C5aF1);

    mapping(address token => mapping(address sponsor => Record)) private _records;

    event ProfileChanged(address indexed token, address indexed sponsor, address by);
    event RolesChanged(address indexed token, address indexed sponsor, address by);

    error FactoryMissing();
    error NotAdmin(address caller);
    error NotGovernorOrOwner(address caller);
    error NoAdmin();
    error OverLimit(string what, uint256 limit);

    constructor() {
        require(address(FACTORY).code.length > 0, FactoryMissing());
    }

    /// @notice Replaces the details and the logo. A logo that is sent again unchanged is not stored again.
    function setProfile(address token, address sponsor, Details calldata details, bytes calldata logo) external {
        Record storage record = _asAdmin(token, sponsor);
        _limit("description", bytes(details.description).length, 4000);
        _limit("links", details.links.length, 5);
        for (uint256 i; i < details.links.length; ++i) _limit("link", bytes(details.links[i]).length, 200);
        _limit("channels", details.channels.length, 10);
        for (uint256 i; i < details.channels.length; ++i) _limit("channel", bytes(details.channels[i]).length, 120);
        _limit("authors", details.authors.length, 50);
        _limit("logo", logo.length, 8192);
        record.details = _store(abi.encode(details));
        record.logo = logo.length == 0 ? address(0) : _store(logo);
        emit ProfileChanged(token, sponsor, msg.sender);
    }

    function setRoles(address token, address sponsor, Roles calldata roles) external {
        Record storage record = _asAdmin(token, sponsor);
        _limit("moderators", roles.moderators.length, 20);
        _limit("upheld", roles.upheld.length, 100);
        _setAdmins(record, roles.admins);
        record.roles.moderators = roles.moderators;
        record.roles.upheld = roles.upheld;
        emit RolesChanged(token, sponsor, msg.sender);
    }

    /// @notice Replaces the admins of a token's own profile, without their consent. Only the official governor can do
    /// so for a token from the factory, and only its `owner()` for any other.
    function replaceAdmins(address token, address[] calldata admins) external {
        address governor = FACTORY.officialGovernor(token);
        require(msg.sender == (governor == address(0) ? _ownerOf(token) : governor), NotGovernorOrOwner(msg.sender));
        Record storage record = _records[token][address(0)];
        record.basis = governor == address(0) ? Basis.Owner : Basis.Governor;
        _setAdmins(record, admins);
        emit RolesChanged(token, address(0), msg.sender);
    }

    /// @return saved Whether anybody has written to this profile.
    function profileOf(
        address token,
        address sponsor
    ) external view returns (bool saved, Basis basis, Roles memory roles, Details memory details, bytes memory logo) {
        Record storage record = _records[token][sponsor];
        (saved, basis, roles) = (record.basis != Basis.None, record.basis, record.roles);
        if (!saved) (basis, roles.admins) = _firstAdmins(token, sponsor);
        if (record.details != address(0)) details = abi.decode(_load(record.details), (Details));
        if (record.logo != address(0)) logo = _load(record.logo);
    }

    function _asAdmin(address token, address sponsor) private returns (Record storage record) {
        record = _records[token][sponsor];
        if (record.basis == Basis.None) (record.basis, record.roles.admins) = _firstAdmins(token, sponsor);
        address[] storage admins = record.roles.admins;
        for (uint256 i; i < admins.length; ++i) if (admins[i] == msg.sender) return record;
        revert NotAdmin(msg.sender);
    }

    function _firstAdmins(address token, address sponsor) private view returns (Basis basis, address[] memory admins) {
        address first = sponsor == address(0) ? FACTORY.creatorOf(token) : sponsor;
        if (first == address(0)) return (Basis.None, admins);
        admins = new address[](1);
        admins[0] = first;
        basis = sponsor == address(0) ? Basis.Creator : Basis.Sponsor;
    }

    function _setAdmins(Record storage record, address[] calldata admins) private {
        require(admins.length > 0, NoAdmin());
        _limit("admins", admins.length, 10);
        record.roles.admins = admins;
    }

    function _ownerOf(address token) private view returns (address) {
        (bool answered, bytes memory answer) = token.staticcall(abi.encodeWithSignature("owner()"));
        return answered && answer.length == 32 ? abi.decode(answer, (address)) : address(0);
    }

    function _limit(string memory what, uint256 size, uint256 limit) private pure {
        require(size <= limit, OverLimit(what, limit));
    }

    /// @dev The code is a STOP and then the data, so it can never run. Its address follows from the data.
    function _store(bytes memory data) private returns (address holder) {
        // PUSH2 length, DUP1, PUSH1 10, PUSH0, CODECOPY, PUSH0, RETURN, and then what is returned.
        bytes memory creation = abi.encodePacked(hex"61", uint16(data.length + 1), hex"80600a5f395ff300", data);
        holder = Create2.computeAddress(0, keccak256(creation));
        if (holder.code.length == 0) Create2.deploy(0, 0, creation);
    }

    function _load(address holder) private view returns (bytes memory data) {
        data = new bytes(holder.code.length - 1);
        assembly ("memory-safe") {
            extcodecopy(holder, add(data, 32), 1, mload(data))
        }
    }
}
