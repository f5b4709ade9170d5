export { default as MessageBubble } from '../components/MessageBubble.vue'
export { default as MessageComposer } from '../components/MessageComposer.vue'
export { default as MessageWindow } from '../components/MessageWindow.vue'
export { useChat } from '../store.ts'
