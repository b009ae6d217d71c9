import { sceneComponent } from "../../../shell/web/scene_component.js";
import { draw } from "./pacing.js";

export default sceneComponent(draw);
