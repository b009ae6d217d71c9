// Sets custom properties, from which a style sheet works out sizes and colours.
export function styled(node, properties) {
  for (const [name, value] of Object.entries(properties)) node.style.setProperty(`--${name}`, value);
  return node;
}

export const prefersCalm = () => window.matchMedia("(prefers-reduced-motion: reduce)").matches;
