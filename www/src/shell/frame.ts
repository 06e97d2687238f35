/** Tells the page around this frame how tall the playground is, now and whenever that changes. */
export function reportHeight(playground: HTMLElement): void {
  if (window.parent === window) return;
  new ResizeObserver(() => {
    const height = Math.ceil(playground.getBoundingClientRect().height);
    window.parent.postMessage({ type: "stackelberg-height", height }, "*");
    // The message that Canvas and other LTI platforms listen for.
    window.parent.postMessage({ subject: "lti.frameResize", height }, "*");
  }).observe(playground);
}
