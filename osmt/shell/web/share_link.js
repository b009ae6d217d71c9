// The share link, with a button that copies it and says whether that worked.

import { component } from "./component.js";
import { html } from "./dom.js";
import "./base.css";
import "./share_link.css";

// Over plain http, which is how a class connects, there is no navigator.clipboard. A selection can still be copied.
async function copyShownText(node) {
  getSelection().selectAllChildren(node);
  try {
    await navigator.clipboard.writeText(node.textContent);
    return true;
  } catch {
    return document.execCommand("copy");
  }
}

export default component(({ parent, data }) => {
  const link = html("code", { tabindex: 0 }, data);
  const outcome = html("span", { role: "status" });
  const onclick = async () => {
    outcome.textContent = (await copyShownText(link))
      ? "✓ Copied"
      : "The link is selected: copy it from there.";
  };
  parent.append(
    html("div", { class: "osmt share" }, link, html("button", { onclick }, "Copy the link"), outcome),
  );
});
