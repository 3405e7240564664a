// Starts the player in a `details` element. A player measures its boxes as it starts, so it starts when it can be seen.

for (const panel of document.querySelectorAll('details')) {
  const start = (): void => {
    const frame = panel.querySelector('iframe');
    if (!frame || frame.srcdoc || !panel.open) return;
    frame.addEventListener('load', () => {
      const inner = frame.contentDocument?.body;
      if (!inner) return;
      new ResizeObserver(() => {
        frame.style.height = `${inner.offsetHeight}px`;
      }).observe(inner);
      frame.contentWindow?.focus();
    });
    frame.srcdoc = frame.dataset.page ?? '';
  };
  panel.addEventListener('toggle', start);
  start();
}
