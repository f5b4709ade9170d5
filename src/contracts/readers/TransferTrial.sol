// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

interface IBalances {
    function balanceOf(address account) external view returns (uint256);
}

/// @notice Tries payments and measures what arrives. It is never deployed: an `eth_call` puts this code at the
/// addresses of the sender and the spender, so that the token sees the callers that it will see in the real payments.
contract TransferTrial {
    struct Outcome {
        bool accepted;
        uint256 arrives;
        uint256 costs;
    }

    /// @dev Ample for a token that swaps its fees during a transfer.
    uint256 private constant CALL_GAS = 2_000_000;

    /// @param spender Who moves the tokens, or zero for plain transfers.
    /// @return outcomes Only the first `done` are filled in, if the gas runs low.
    function run(
        address token,
        address spender,
        address[] calldata recipients,
        uint256[] calldata amounts
    ) external returns (Outcome[] memory outcomes, uint256 done) {
        if (spender != address(0)) {
            uint256 total;
            for (uint256 i; i < amounts.length; ++i) total += amounts[i];
            // Some tokens change an allowance only by way of 0. A refusal shows in the payments.
            _call(token, abi.encodeWithSignature("approve(address,uint256)", spender, 0));
            _call(token, abi.encodeWithSignature("approve(address,uint256)", spender, total));
        }
        outcomes = new Outcome[](recipients.length);
        for (; done < recipients.length && gasleft() > CALL_GAS + CALL_GAS / 4; ++done) {
            try this.pay{gas: CALL_GAS}(token, spender, recipients[done], amounts[done]) returns (Outcome memory one) {
                outcomes[done] = one;
            } catch {}
        }
    }

    /// @dev Reverts if the token refuses, so that a refusal leaves nothing behind for the next payment.
    function pay(address token, address spender, address to, uint256 amount) external returns (Outcome memory) {
        uint256 had = IBalances(token).balanceOf(address(this));
        uint256 recipientHad = IBalances(token).balanceOf(to);
        if (spender == address(0)) {
            require(_call(token, abi.encodeWithSignature("transfer(address,uint256)", to, amount)));
        } else {
            require(TransferTrial(spender).pull(token, to, amount));
        }
        uint256 fall = _excess(had, IBalances(token).balanceOf(address(this)));
        if (to == address(this)) return Outcome(true, _excess(amount, fall), amount);
        return Outcome(true, _excess(IBalances(token).balanceOf(to), recipientHad), fall);
    }

    function pull(address token, address to, uint256 amount) external returns (bool) {
        return _call(token, abi.encodeWithSignature("transferFrom(address,address,uint256)", msg.sender, to, amount));
    }

    /// @dev Some tokens return nothing when a call works, and some return false when it does not.
    function _call(address token, bytes memory data) private returns (bool) {
        (bool success, bytes memory answer) = token.call{gas: CALL_GAS}(data);
        return success && (answer.length == 0 || uint256(bytes32(answer)) == 1);
    }

    function _excess(uint256 a, uint256 b) private pure returns (uint256) {
        return a > b ? a - b : 0;
    }
}
