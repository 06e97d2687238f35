// Times the search beside IPOPT on the paper's instances: `make compare`, or `node benches/compare.mjs PYTHON`.
import { execFileSync } from "node:child_process";
import { paperInstance, solve } from "../node/solver.mjs";
import { figure, heading, mean, median, row, timed } from "./table.mjs";

const ipopt = (game) =>
  JSON.parse(execFileSync(process.argv[2], ["benches/ipopt.py"], { input: JSON.stringify(game) }));

heading("Game", "Seeds", "`search` (s)", "IPOPT (s)", "Ratio", "`search` earns", "IPOPT claims", "IPOPT converged");
for (const [kind, change, seeds] of [
  ["subsidy", { budget: 3 }, [1, 2, 3, 4, 5]],
  ["insurance", { riskAversion: 0.3 }, [1, 2, 3, 4, 5]],
  ["security", { budgetRule: "expected" }, [31, 32, 33]],
]) {
  const games = seeds.map((seed) => ({ ...paperInstance(kind, seed).game, ...change }));
  // The first solve also optimises the wasm.
  solve({ version: 1, game: games[0] });
  const runs = games.map((game) => {
    const [{ objective }, milliseconds] = timed(() => solve({ version: 1, game }));
    return { objective, ours: milliseconds / 1000, ...ipopt(game) };
  });
  const times = [(run) => run.ours, (run) => run.seconds, (run) => run.seconds / run.ours].map((of) =>
    median(runs.map(of)),
  );
  const values = [mean(runs.map((run) => run.objective)), mean(runs.map((run) => run.claimed))];
  const converged = `${runs.filter(({ status }) => status.startsWith("Solve")).length} of ${runs.length}`;
  row(
    `${kind}, ${Object.entries(change).flat().join(" ")}`,
    `${seeds[0]}–${seeds.at(-1)}`,
    ...[...times, ...values].map(figure),
    converged,
  );
}
