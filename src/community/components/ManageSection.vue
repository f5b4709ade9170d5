<script setup lang="ts">
import { computed } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { calls, useGovernance } from '../governance-store.ts'
import { useProfiles } from '../profiles-store.ts'
import { spaceBoard } from '../protocol/board.ts'
import { mayModerate } from '../rules/profile.ts'
import { basisWords } from '../wording.ts'
import { useWriter } from '../writer-store.ts'
import BanList from './BanList.vue'
import DirectoryOffer from './DirectoryOffer.vue'
import PersonLabel from './PersonLabel.vue'
import ProfileForm from './ProfileForm.vue'
import ReplaceAdmins from './ReplaceAdmins.vue'
import RolesForm from './RolesForm.vue'
import SaveCall from './SaveCall.vue'

const { token } = defineProps<{ token: Token }>()
const [wallet, profiles, governance] = [useWallet(), useProfiles(), useGovernance()]
// The forms start from this read and never from an older one, which saving them would bring back.
const fresh = useLoaded(() => token, profiles.load, { retryMs: 8000 })
const profile = computed(() => fresh.value && profiles.of(token))
const authority = useLoaded(() => token, governance.readAuthority, { retryMs: 8000 })
useWriter().guardBoard(spaceBoard(token))

const isAdmin = computed(() => profile.value?.admins.includes(wallet.account ?? ''))
const isSponsored = computed(() => profile.value?.basis === 'sponsor')
const claim = computed(() => {
  const { account } = wallet
  const mayClaim = account && account === authority.value?.owner && !isAdmin.value && !isSponsored.value
  return mayClaim ? calls.replaceAdmins(token, [account]) : undefined
})
</script>

<template>
  <NoticeBox v-if="fresh.error" tone="bad">{{ fresh.error }}</NoticeBox>
  <EmptyState v-else-if="!profile" loading title="Reading the profile" />
  <div v-else class="columns">
    <div class="stack">
      <section class="card stack" aria-label="Who runs this space">
        <h2>Who runs this space</h2>
        <template v-if="profile.admins.length > 0">
          <ul class="list">
            <template v-for="(accounts, role) in { Admin: profile.admins, Moderator: profile.moderators }" :key="role">
              <li v-for="account in accounts" :key="account" class="row spread" :data-testid="role.toLowerCase()">
                <PersonLabel :account="account" :chain-id="token.chainId" /><span class="badge">{{ role }}</span>
              </li>
            </template>
          </ul>
          <p class="muted">
            The admins’ role comes from {{ basisWords[profile.basis] }}.
            {{ profile.saved ? '' : 'Moderation begins once an admin has saved a profile or roles.' }}
            {{ isAdmin ? '' : 'Only an admin can change the profile.' }}
          </p>
        </template>
        <p v-else class="muted">
          Nobody yet. The owner of the token’s contract can claim it here, and a site can name an admin in its
          config.json.
        </p>
        <SaveCall v-if="claim" :space="token" label="Claim this space" :call="claim" />
      </section>
      <template v-if="isAdmin">
        <ProfileForm :token="token" :profile="profile" />
        <RolesForm :token="token" :profile="profile" />
      </template>
    </div>
    <div class="stack">
      <BanList :space="token" :may-lift="mayModerate(profile, wallet.account)" />
      <ReplaceAdmins v-if="authority.value?.governor" :token="token" :governor="authority.value.governor" />
      <DirectoryOffer :token="token" :governor="authority.value?.governor" />
    </div>
  </div>
</template>
