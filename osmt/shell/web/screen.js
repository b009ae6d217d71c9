// Tells the server of Back, and of the window's size when that differs from what it assumes. page.css sets the scale.

import { component } from "./component.js";
import { clamp } from "./dom.js";
import { watchHistory } from "./history.js";

// Streamlit's ⋮ menu lies outside the part that scrolls, and would float over the page.
function scrollMenuWithPage() {
  const [menu, page] = ["stHeader", "stMain"].map((name) =>
    document.querySelector(`[data-testid="${name}"]`),
  );
  if (!menu || !page) return;
  page.onscroll = () => {
    menu.style.translate = `0 ${-page.scrollTop}px`;
  };
  page.onscroll();
}

export default component(({ data, server, signal }) => {
  watchHistory(server, signal);
  let known = String(data);
  const report = () => {
    scrollMenuWithPage();
    // On the body, since popovers lie outside the app's element.
    const { colorScheme } = getComputedStyle(document.querySelector(".stApp"));
    document.body.style.colorScheme = colorScheme;
    document.body.style.setProperty("--dark", colorScheme === "dark" ? "100%" : "0%");
    const scale = Math.round(parseFloat(getComputedStyle(document.documentElement).fontSize) / 0.8) / 20;
    const narrow = window.innerWidth <= 760;
    // A phone's height changes as it scrolls, and its charts have a fixed height anyway.
    const height = narrow ? 720 : clamp(Math.floor(window.innerHeight / scale / 20) * 20, 400, 2000);
    const size = [clamp(scale, 1, 2), height, narrow];
    if (String(size) !== known && !server.isAsking("size")) server.ask("size", size);
  };
  report();
  // The style sheet may arrive after this script, and no event says so.
  const timer = setInterval(report, 300);
  signal.addEventListener("abort", () => clearInterval(timer));
  return (assumed) => {
    known = String(assumed);
  };
});
