import type { Component } from 'vue'

/**
 * Places in one feature's pages that a later feature fills, since features may not import in a circle. Each is an
 * asynchronous component, so it costs nothing until a page draws it.
 */
export interface Places {
  /** Below a poll or a proposal. Props: `poll`, a `PollLink`; or `proposal`, a `ProposalRef`, and its `space`. */
  discussion?: Component
  /** Below a space's name. Props: `token`, a `Token`. */
  spaceProfile?: Component
  /** In a space's card. Props: `space`, a `TokenRef`. */
  spaceSummary?: Component
  /** On the Spaces page. Emits `found` with a `FoundSpaces`. */
  directory?: Component
  /** Draws nothing. Props: `polls`, a list of `PollLink`. Emits `screened` with a `Screening`. */
  pollScreen?: Component
}

export const places: Places = {}
