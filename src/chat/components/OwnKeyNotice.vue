<script setup lang="ts">
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { useChat } from '../store.ts'

/** For a browser that has the history, and no key to write with. */
const chat = useChat()
const turnOn = useAction(chat.turnOn)
</script>

<template>
  <NoticeBox tone="warn">
    <template v-if="chat.state === 'revoked'"
      >This browser’s key has been revoked, so it gets no new messages.</template
    >
    <template v-else
      >Your history is here. To write and get new messages, this browser needs a key of its own.</template
    >
    {{ ' ' }}
    <button type="button" class="link" :disabled="turnOn.busy" @click="turnOn.run()">
      {{ chat.state === 'revoked' ? 'Turn on chat again' : 'Turn on chat' }}
    </button>
    {{ turnOn.error }}
  </NoticeBox>
</template>
