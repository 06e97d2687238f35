/**
 * Keeps an element as tall as it has been at its present width, through `--least-height`. Otherwise a sentence that
 * gains and loses a line would move the slider that is being dragged under it.
 */
export function steadyHeight(element: Element | undefined): void {
  if (!(element instanceof HTMLElement)) return;
  let width = 0;
  const hold = (): void => {
    if (element.offsetWidth !== width) element.style.removeProperty("--least-height");
    width = element.offsetWidth;
    element.style.setProperty("--least-height", `${element.offsetHeight}px`);
  };
  new ResizeObserver(() => requestAnimationFrame(hold)).observe(element);
}
