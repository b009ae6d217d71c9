// Hands one answer to its channel. A run can draw a view only once, and answers come later.

export default function ({ data }) {
  document.dispatchEvent(
    new CustomEvent("osmt-answer", { detail: JSON.parse(new TextDecoder().decode(data)) }),
  );
}
