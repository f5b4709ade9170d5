// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Reader} from "./Reader.sol";

/// @notice Judges one ERC-1271 or ERC-6492 signature.
contract SignatureTrial {
    bytes32 private constant WRAPPER_SUFFIX = 0x6492649264926492649264926492649264926492649264926492649264926492;
    bytes4 private constant IS_VALID_SIGNATURE = 0x1626ba7e;

    /// @notice Always reverts, with the verdict as one word. An ERC-6492 wrapper may call anything, and the
    /// revert keeps what it did from changing the verdict on the next signature.
    function run(address signer, bytes32 digest, bytes calldata signature) external {
        bool valid;
        if (signature.length >= 32 && bytes32(signature[signature.length - 32:]) == WRAPPER_SUFFIX) {
            (address factory, bytes memory setUp, bytes memory inner) = abi.decode(signature, (address, bytes, bytes));
            valid = _accepts(signer, digest, inner);
            if (!valid) {
                assembly ("memory-safe") {
                    pop(call(gas(), factory, 0, add(setUp, 32), mload(setUp), 0, 0))
                }
                valid = _accepts(signer, digest, inner);
            }
        } else {
            valid = _accepts(signer, digest, signature);
        }
        assembly ("memory-safe") {
            mstore(0, valid)
            revert(0, 32)
        }
    }

    function _accepts(address signer, bytes32 digest, bytes memory signature) private view returns (bool) {
        if (signer.code.length == 0) return false;
        bytes memory data = abi.encodeWithSelector(IS_VALID_SIGNATURE, digest, signature);
        bool ok;
        bytes32 word;
        assembly ("memory-safe") {
            ok := staticcall(gas(), signer, add(data, 32), mload(data), 0, 32)
            ok := and(ok, gt(returndatasize(), 31))
            word := mload(0)
        }
        return ok && word == bytes32(IS_VALID_SIGNATURE);
    }
}

/// @notice Judges many contract wallets' signatures, each with the same gas. One byte a signature.
contract SignatureReader is Reader {
    /// @dev Enough to deploy a wallet and verify a passkey without a precompile.
    uint256 private constant TRIAL_GAS = 2_000_000;

    struct Claim {
        address signer;
        bytes32 digest;
        bytes signature;
    }

    constructor(Claim[] memory claims) {
        address trial = address(new SignatureTrial());
        bytes memory records = new bytes(claims.length);
        uint256 done;
        for (; done < claims.length && _canAfford(TRIAL_GAS, done); ++done) {
            Claim memory claim = claims[done];
            bytes memory data = abi.encodeCall(SignatureTrial.run, (claim.signer, claim.digest, claim.signature));
            bool valid;
            assembly ("memory-safe") {
                pop(call(TRIAL_GAS, trial, 0, add(data, 32), mload(data), 0, 32))
                valid := and(eq(returndatasize(), 32), eq(mload(0), 1))
            }
            if (valid) records[done] = 0x01;
        }
        _answer(0, records, done);
    }
}
