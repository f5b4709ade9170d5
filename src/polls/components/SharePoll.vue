<script setup lang="ts">
import { shallowRef } from 'vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import ShareDialog from '../../ui/components/ShareDialog.vue'
import { pollPath, sharePath, type PollLink } from '../protocol/link.ts'

const props = defineProps<{ link: PollLink; fresh: boolean }>()
const wholePath = pollPath(props.link)
const postablePath = sharePath(props.link, location.pathname)
const wantsWhole = shallowRef(false)
</script>

<template>
  <ShareDialog
    :title="fresh ? 'Your poll is ready to share' : 'Share this poll'"
    :subject="link.poll.question"
    :path="wantsWhole ? wholePath : postablePath"
  >
    <NoticeBox v-if="link.key" tone="warn">Anyone with this link can read the poll and every ballot.</NoticeBox>
    <label v-if="postablePath !== wholePath" class="option">
      <input v-model="wantsWhole" type="checkbox" />
      <span>
        Put the whole poll in the address
        <small>It is too long for many apps, but it opens even when the network has forgotten the poll’s text.</small>
      </span>
    </label>
  </ShareDialog>
</template>
