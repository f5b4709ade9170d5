import { defineStore } from 'pinia'
import { shallowReactive } from 'vue'
import type { TokenRef } from '../chain/token/known-tokens.ts'
import { useLoaded, type Loaded } from '../ui/composables/useLoaded.ts'
import { spaceKey } from './protocol/board.ts'
import { readProfile } from './registry/reads.ts'
import type { Profile } from './rules/profile.ts'

/** The spaces' profiles, apart from the main store so that a card or a list loads nothing of the discussion. */
export const useProfiles = defineStore('profiles', () => {
  const profiles = shallowReactive(new Map<string, Profile>())
  const reading = new Map<string, Promise<Profile>>()

  function of(space: TokenRef | undefined): Profile | undefined {
    return space && profiles.get(spaceKey(space))
  }

  /** Reads it from the chain. Components that ask together share one read. */
  function load(space: TokenRef): Promise<Profile> {
    const key = spaceKey(space)
    const read = reading.get(key) ?? readProfile(space).finally(() => reading.delete(key))
    reading.set(key, read)
    return read.then((profile) => {
      profiles.set(key, profile)
      return profile
    })
  }

  /** Keeps a profile fresh for as long as the calling component lives. */
  function watchProfile(space: TokenRef | undefined, refreshMs = 15_000): Loaded<Profile> {
    return useLoaded(() => space, load, { refreshMs })
  }

  return { of, load, watchProfile }
})
