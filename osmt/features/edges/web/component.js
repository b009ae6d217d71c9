// The inspector inside the app.

import { sceneComponent } from "../../../shell/web/scene_component.js";
import { draw } from "./scene.js";

export default sceneComponent(draw);
