// Bringing a node into view. The browser's own scrollIntoView would also scroll a page that holds this one in an iframe.

// The nearest box around `node` that scrolls, and the top and bottom of its part of the window.
function scrollerOf(node) {
  const parentOf = (child) => child.parentElement ?? child.getRootNode().host;
  for (let box = parentOf(node); box && box !== document.body; box = parentOf(box)) {
    if (box.scrollHeight > box.clientHeight && /auto|scroll/.test(getComputedStyle(box).overflowY)) {
      const { top, bottom } = box.getBoundingClientRect();
      return { box, top, bottom };
    }
  }
  return { box: window, top: 0, bottom: innerHeight };
}

export function scrollToTopOf(node) {
  const { box, top } = scrollerOf(node);
  box.scrollBy(0, node.getBoundingClientRect().top - top);
}

// Scroll as little as shows all of `node` and its scroll margin, or its start if it is too tall for that.
export function scrollToShow(node, behavior) {
  const { box, top, bottom } = scrollerOf(node);
  const own = node.getBoundingClientRect();
  const hiddenBelow = own.bottom + parseFloat(getComputedStyle(node).scrollMarginBottom) - bottom;
  box.scrollBy({ top: Math.min(Math.max(hiddenBelow, 0), own.top - top), behavior });
}
