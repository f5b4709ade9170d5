<script setup lang="ts">
import AppIcon from '../../ui/components/AppIcon.vue'
import CopyButton from '../../ui/components/CopyButton.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { isMobile } from '../../ui/device.ts'

const { href, host, pathname, search, hash } = location
// Not MetaMask's https link: that passes through a third party's server, which would learn a private poll's key.
const metaMaskLink = `metamask://dapp/${host}${pathname}${search}${hash}`
</script>

<template>
  <template v-if="isMobile()">
    <p>
      No wallet was found in this browser. On a phone, open this page in your wallet’s own browser. You can read every
      poll without one.
    </p>
    <a :href="metaMaskLink" class="button primary"><AppIcon name="wallet" />Open in MetaMask</a>
    <p class="muted">For another wallet, copy the link and paste it into that wallet’s browser.</p>
    <input
      :value="href"
      readonly
      aria-label="Link"
      class="small"
      @focus="($event.target as HTMLInputElement).select()"
    />
    <CopyButton :text="href" label="Copy link" />
  </template>
  <NoticeBox v-else>
    No wallet was found in this browser. Install MetaMask, or open this page in your wallet’s own browser. You can read
    every poll without one.
  </NoticeBox>
</template>
