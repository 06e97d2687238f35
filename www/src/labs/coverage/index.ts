import { continuousLab } from "../continuous/lab";
import type { Lab } from "../lab";
import lesson from "./lesson.json";
import { parts } from "./parts";
import typesLesson from "./types-lesson.json";

const oneType: Lab = {
  name: "Patrols",
  mode: "One defender",
  intro: "A defender spreads its guards at random. An attacker watches, and then strikes where it gains most.",
  invitation: "Add guards, or drag a bar.",
  task: "Cover the targets so that the defender’s payoff is as high as it can be.",
  view: continuousLab(parts),
  lesson,
  blank: {
    version: 1,
    game: {
      kind: "coverage",
      resources: 1,
      types: [
        {
          chance: 1,
          defender: { covered: [0, 0], uncovered: [-1, -1] },
          attacker: { covered: [0, 0], uncovered: [1, 1] },
        },
      ],
    },
  },
};

export const coverage: Lab = {
  ...oneType,
  variant: ({ game }) =>
    game.kind === "coverage" && game.types.length > 1 ? { ...oneType, lesson: typesLesson } : oneType,
};
