/** Runs in the page. Gives the time of the frame in which an answer's score becomes `score`. */
export function whenScoreIs({ answer, score }: { answer: number; score: string }): Promise<number> {
  return new Promise((resolve, reject) => {
    setTimeout(reject, 30_000, new Error('The ballot never arrived.'))
    new MutationObserver((_, observer) => {
      if (!document.querySelector(`[data-testid=score-${answer}][data-score="${score}"]`)) return
      observer.disconnect()
      requestAnimationFrame(() => resolve(Date.now()))
    }).observe(document.querySelector('[data-testid=result]')!, { subtree: true, attributes: true, childList: true })
  })
}
