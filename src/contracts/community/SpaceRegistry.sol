// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SpaceDirectories} from "./SpaceDirectories.sol";
import {SpaceProfiles} from "./SpaceProfiles.sol";

/// @notice Spaces' profiles, roles and directories, readable without logs. It has no owner and takes no fee.
contract SpaceRegistry is SpaceProfiles, SpaceDirectories {}
