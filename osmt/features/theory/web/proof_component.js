import { sceneComponent } from "../../../shell/web/scene_component.js";
import { draw } from "./proof.js";

export default sceneComponent(draw);
