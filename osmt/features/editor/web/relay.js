// Carries one part of the server's results to the editor, which is on the page before they are ready.

import { fromBytes } from "../../../shell/web/dom.js";

export default function ({ data }) {
  const answer = fromBytes(data);
  window.osmtResults = { ...window.osmtResults, [answer.part]: answer };
  window.dispatchEvent(new Event("osmt-results"));
}
