import { continuousLab } from "../continuous/lab";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import { parts } from "./parts";

export const security: Lab = {
  name: "Patrols",
  mode: "Several teams",
  intro:
    "Ranger teams guard what matters to them; a poacher strikes elsewhere. The park steers them by reimbursing losses.",
  invitation: "Drag the budget.",
  task: "Set reimbursements that raise the park’s payoff as far as you can, within the budget on average.",
  view: continuousLab(parts),
  lesson,
};
