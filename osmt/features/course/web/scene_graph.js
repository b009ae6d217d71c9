import { framed } from "../../../shell/web/scene.js";
import { graphOf } from "./graph.js";

export const draw = (root, scene) => framed(root, scene, graphOf(scene));
