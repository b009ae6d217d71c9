import { sceneComponent } from "../../../shell/web/scene_component.js";
import { draw } from "./rounding.js";

export default sceneComponent(draw);
