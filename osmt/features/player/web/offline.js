// The player in a file of its own, which holds its storyboard.

import "../../../shell/web/standalone.css";
import { mountPlayer } from "./player.js";

const board = JSON.parse(document.getElementById("storyboard").textContent);
mountPlayer(document.querySelector("main"), board, { step: new URLSearchParams(location.search).get("step") });
