// In a lecture, a view that cannot be shown says why, and the clicker goes on past it.

import { html } from "../../../shell/web/dom.js";

export const draw = (root, { message }) => root.append(html("p", { role: "alert" }, message));
