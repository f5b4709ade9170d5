// The build makes this a small script of its own, in old syntax. It runs first in every worker, and first in the page
// if the browser lacks any of the polyfills.
import { installPolyfills } from './polyfills.ts'

function showTooOld(): void {
  const main = document.createElement('main')
  main.className = 'narrow stack'
  main.style.padding = '2rem 1rem'
  main.appendChild(document.createElement('h1')).textContent = 'This browser is too old for Hustings'
  main.appendChild(document.createElement('p')).textContent =
    'Hustings needs Safari 16.4 or later, or a recent Chrome, Edge or Firefox. On an iPhone or iPad, update iOS to ' +
    '16.4 or later, whichever browser you use. You can also open this link on another device.'
  // Without its `#app`, the page has nowhere to draw over the message.
  document.body.textContent = ''
  document.body.appendChild(main)
}

// This method came with Safari 16.4, Chrome 111 and Firefox 119.
if ('isWellFormed' in String.prototype) installPolyfills()
else if (typeof document !== 'undefined') showTooOld()
