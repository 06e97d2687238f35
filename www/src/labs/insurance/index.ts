import { continuousLab } from "../continuous/lab";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import { parts } from "./parts";

export const insurance: Lab = {
  name: "Insurance",
  intro: "An insurer covers firms against cyber attacks. The more it covers, the less they protect themselves.",
  invitation: "Drag the risk aversion.",
  task: "Set each firm’s cover and premium for the most profit. At the protection that it buys, no firm may be better off without its plan.",
  view: continuousLab(parts),
  lesson,
};
