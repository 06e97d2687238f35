import type { Queries } from "../../engine/task";
import { type Content, pending } from "../../ui/parts";
import { equilibriumList } from "../equilibria";
import { actionNames } from "../normal-form";
import type { Subsidies } from "./grids";

/** Those of the matrix as it is typed, for followers who always play a best response. */
export function equilibriaWithoutSubsidies(queries: Queries, scenario: Subsidies): Content {
  const answer = queries.ask("listEquilibria", scenario);
  const [list, listed] = [answer.value?.[0], answer.inputs?.[0] as Subsidies | undefined];
  return pending(
    answer,
    list && listed && equilibriumList(list, actionNames(listed.game), "Nash equilibria without subsidies"),
  );
}
