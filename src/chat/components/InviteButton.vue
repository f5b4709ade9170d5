<script setup lang="ts">
import { shallowRef } from 'vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import ShareDialog from '../../ui/components/ShareDialog.vue'
import { useChat } from '../store.ts'

defineOptions({ inheritAttrs: false })
const chat = useChat()
const path = shallowRef<string>()
</script>

<template>
  <button type="button" class="button" v-bind="$attrs" @click="path = chat.invitePath()">
    <AppIcon name="share" /><slot />
  </button>
  <ShareDialog v-if="path" title="Your invite link" :path="path" subject="Chat with me" @close="path = undefined">
    <p class="muted">Whoever opens this link, or scans the code, can write to you. It holds no secret.</p>
  </ShareDialog>
</template>
