<!-- Goes in every form that signs something for Waku, above its button. It shows nothing on a network that works. -->
<script setup lang="ts">
import { useWaku } from '../../waku/store.ts'
import NoticeBox from './NoticeBox.vue'

const waku = useWaku()
</script>

<template>
  <NoticeBox v-if="waku.refusal" tone="warn" data-testid="refusal" :data-cause="waku.refusal">
    <template v-if="waku.refusal === 'rln'">
      <strong>What you sign here will probably reach nobody.</strong> This Waku network refuses messages without an RLN
      proof, which a browser cannot make. The site’s host can mend that by running nodes with
      <code>hustings nodes</code>.
    </template>
    <template v-else>
      <strong>Only members can publish on this network.</strong> Ask the site’s host for the current members’ key, and
      <RouterLink to="/network">enter it on the Network page</RouterLink>. Until then, what you sign waits in this
      browser.
    </template>
  </NoticeBox>
</template>
