import { sceneComponent } from "../../../shell/web/scene_component.js";
import { draw } from "./program.js";

export default sceneComponent(draw);
