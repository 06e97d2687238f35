"""One IPOPT solve of a game's optimistic single-level program: the leader also picks the profile, subject to the
followers' first-order conditions. Reads a scenario's `game` as JSON, and writes the solve's time and result."""

import json
import sys
import time

import casadi as ca
import numpy as np

# A multiplier times its slack may be this large. At 0 the program has no interior.
COMPLEMENTARITY = 1e-4


class Program:
    def __init__(self) -> None:
        self.variables: list[tuple[ca.MX, np.ndarray]] = []
        self.constraints: list[tuple[ca.MX, float, float]] = []

    def variable(self, size: int, lower: float, upper: float | np.ndarray, start: float) -> ca.MX:
        symbol = ca.MX.sym("v", size)
        self.variables.append((symbol, np.array([np.broadcast_to(each, size) for each in (lower, upper, start)])))
        return symbol

    def require(self, value: ca.MX, lower: float = -np.inf, upper: float = 0) -> None:
        self.constraints.append((value, lower, upper))

    def multiplier(self, slack: ca.MX) -> ca.MX:
        price = self.variable(slack.numel(), 0, np.inf, 0.01)
        self.require(price * slack, upper=COMPLEMENTARITY)
        return price

    def named(self, value: ca.MX) -> ca.MX:
        """A variable that equals a long sum, which keeps the derivatives sparse."""
        start = np.hstack([ranges[2] for _, ranges in self.variables])
        at_start = ca.Function("start", [ca.vertcat(*(symbol for symbol, _ in self.variables))], [value])(start)
        symbol = self.variable(1, -np.inf, np.inf, float(at_start))
        self.require(symbol - value, lower=0)
        return symbol

    def maximise(self, objective: ca.MX) -> dict[str, float | str]:
        lower, upper, start = np.hstack([ranges for _, ranges in self.variables])
        sides = np.hstack([np.tile([[low], [high]], value.numel()) for value, low, high in self.constraints])
        problem = {
            "x": ca.vertcat(*(symbol for symbol, _ in self.variables)),
            "f": -objective,
            "g": ca.vertcat(*(value for value, _, _ in self.constraints)),
        }
        options = {"expand": True, "print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "mu_strategy": "adaptive"}}
        solver = ca.nlpsol("leader", "ipopt", problem, options)
        began = time.perf_counter()
        result = solver(x0=start, lbx=lower, ubx=upper, lbg=sides[0], ubg=sides[1])
        seconds = time.perf_counter() - began
        return {"seconds": seconds, "claimed": -float(result["f"]), "status": solver.stats()["return_status"]}


def subsidy(game: dict, program: Program) -> ca.MX:
    payoffs = np.array(game["payoffs"], dtype=float)
    mixes = [program.variable(size, 1e-12, 1, 1 / size) for size in payoffs.shape[1:]]
    chances = ca.MX(1)
    for mix in mixes:
        chances = ca.kron(chances, mix)
    paid = [ca.dot(program.variable(chances.numel(), 0, np.inf, 0), chances) for _ in mixes]
    earned = [ca.dot(ca.DM(table.ravel()), chances) for table in payoffs]
    for mix, own, extra in zip(mixes, earned, paid):
        level = program.variable(1, -np.inf, np.inf, 0)
        program.require(ca.gradient(own + extra, mix) - ca.log(mix) / game["rationality"] - level, lower=0)
        program.require(ca.sum1(mix) - 1, lower=0)
    program.require(sum(paid) - game["budget"])
    return sum(earned)


def insurance(game: dict, program: Program) -> ca.MX:
    losses, count = np.array(game["losses"]), len(game["losses"])
    cover, premium = program.variable(count, 0, losses, 0), program.variable(count, 0, np.inf, 0)
    protection = program.variable(count, 0, np.inf, 0.5)
    risk = 1 / (1 + ca.exp(ca.DM(game["weights"]) @ protection - game["attackBias"] * losses))
    burden = risk + game["riskAversion"] * ca.sqrt(risk * (1 - risk))
    payoffs = -ca.DM(game["costs"]) * protection - (ca.DM(losses) - cover) * burden
    program.require(ca.diag(ca.jacobian(payoffs, protection)) + program.multiplier(protection), lower=0)
    program.require(premium - cover * burden)
    return ca.sum1(premium - cover * risk)


def security(game: dict, program: Program) -> ca.MX:
    """Under the budget rule `expected`."""
    count, defenders = len(game["leaderPenalties"]), game["defenders"]
    spreads = [ca.sparsify(ca.DM(np.eye(count)[:, each["targets"]])) for each in defenders]
    efforts = [program.variable(len(each["targets"]), 0, 1, each["effort"] / len(each["targets"])) for each in defenders]
    unprotected = ca.MX.ones(count)
    for spread, effort in zip(spreads, efforts):
        unprotected *= 1 - spread @ effort
    weights = ca.exp(game["deterrence"] * unprotected + ca.DM(game["attractiveness"]))
    attacks = weights / ca.exp(program.named(ca.log(ca.sum1(weights))))
    breaches, paid = unprotected * attacks, 0
    for each, spread, effort in zip(defenders, spreads, efforts):
        penalties, unused = np.array(each["penalties"]), program.named(each["effort"] - ca.sum1(effort))
        refund = program.variable(len(penalties), 0, -penalties, 0)
        payoff = ca.dot(refund + penalties, spread.T @ breaches)
        # The quotient rule, since the total weight is a variable of its own.
        slope = ca.gradient(payoff - program.named(payoff) * ca.sum1(attacks), effort)
        prices = program.multiplier(effort) - program.multiplier(1 - effort) - program.multiplier(unused)
        program.require(slope + prices, lower=0)
        program.require(-unused)
        paid += ca.dot(refund, spread.T @ breaches)
    program.require(paid - game["budget"])
    return ca.dot(ca.DM(game["leaderPenalties"]), breaches)


if __name__ == "__main__":
    given, built = json.load(sys.stdin), Program()
    model = {"subsidy": subsidy, "insurance": insurance, "security": security}[given["kind"]]
    json.dump(built.maximise(model(given, built)), sys.stdout)
