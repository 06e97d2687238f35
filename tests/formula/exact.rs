//! Games with linear constraints and quadratic payoffs, in which the leader's answer is proved.

use serde_json::{Value, json};
use stackelberg::leader::Status;
use stackelberg::{Random, Run, Solution};

use crate::{assert_near, minimizer, player, solve, typed, with};

const ORACLES: [&str; 3] = ["optimistic", "pessimistic", "random"];

fn game(leader: Value, follower: Value) -> Value {
    json!({ "leader": leader, "followers": [follower] })
}

/// The answer and its bound must both come to this value.
#[track_caller]
pub fn assert_proved(game: &Value, oracle: &str, wanted: f64) -> Solution {
    let solution = solve(game.clone(), oracle);
    assert_eq!((solution.status, solution.proved), (Status::Converged, true), "{oracle}: {game}");
    let bound = solution.bound.as_ref().unwrap();
    assert!(bound.proved, "{oracle}: {game}");
    assert_near(&[solution.value.objective, bound.value], &[wanted; 2], 1e-4);
    solution
}

/// A whole number from `low` to `high`.
pub fn draw(random: &mut Random, low: i32, high: i32) -> i32 {
    low + (random.uniform() * f64::from(high - low + 1)) as i32
}

/// The coefficients of x, y, z, x y and z².
struct Quadratic([i32; 5]);

impl Quadratic {
    fn random(random: &mut Random, terms: usize) -> Self {
        Self(std::array::from_fn(|k| if k < terms { draw(random, -2, 2) } else { 0 }))
    }

    fn text(&self) -> String {
        let terms = self.0.iter().zip(["x", "y", "z", "x y", "z^2"]).filter(|(factor, _)| **factor != 0);
        terms.fold("0 x".into(), |text, (factor, term)| format!("{text} + ({factor}) {term}"))
    }

    fn at(&self, [x, y, z]: [i32; 3]) -> i32 {
        self.0.iter().zip([x, y, z, x * y, z * z]).map(|(factor, term)| factor * term).sum()
    }
}

#[test]
fn games_in_whole_numbers_agree_with_brute_force() {
    let (mut random, mut decided_by_ties) = (Random::new(1), 0);
    // A few values are ruled out one by one, and many by steps.
    for most in [[3; 40], [40; 40]].concat() {
        let [earned, wanted, used] = [5, 5, 3].map(|terms| Quadratic::random(&mut random, terms));
        let limit = draw(&mut random, 0, 5);
        // The leader's payoff at each best reply to x.
        let outcomes = |x| -> Vec<i32> {
            let choices = (0..4 * (most + 1)).map(|k| [x, k / 4, k % 4]).filter(|&point| used.at(point) <= limit);
            let best = choices.clone().map(|point| wanted.at(point)).max();
            choices.filter(|&point| Some(wanted.at(point)) == best).map(|point| earned.at(point)).collect()
        };
        let optimist = (0..4).flat_map(outcomes).max().unwrap();
        let pessimist = (0..4).filter_map(|x| outcomes(x).into_iter().min()).max().unwrap();
        let follower =
            player(&format!("y!:0:{most} z!:0:3"), &wanted.text(), &[&format!("{} <= {limit}", used.text())]);
        let game = game(player("x!:0:3", &earned.text(), &[]), follower);
        assert_proved(&game, "optimistic", optimist.into());
        assert_proved(&game, "pessimistic", pessimist.into());
        assert!(solve(game, "random").value.objective >= f64::from(pessimist) - 1e-9);
        decided_by_ties += usize::from(optimist != pessimist);
    }
    assert!(decided_by_ties > 0);
}

#[test]
fn random_starts_earn_no_less_than_the_pessimist_is_sure_of() {
    let rows = ["3x - 2w - 3y + 2z <= 4", "3x - 4w - 2y + z <= 3"];
    let follower = player("y!:0:4 z!:0:4", "z - 2y - 2 z w", &rows);
    let tied = game(player("x!:0:4 w!:0:4", "2w - 3x + 3y + 3z - 2 w z", &[]), follower);
    let assured = solve(tied.clone(), "pessimistic");
    assert!(assured.proved && solve(tied, "random").value.objective >= assured.value.objective);
}

#[test]
fn a_duopoly_is_proved_under_every_oracle() {
    // r = (60 − q) / 2, so the leader earns q (60 − q) / 2, which is 450 at q = 30.
    let game = game(player("q:0:", "(60 - q - r) q", &[]), player("r:0:", "(60 - q - r) r", &[]));
    for oracle in ORACLES {
        let solution = assert_proved(&game, oracle, 450.0);
        assert_near(&solution.strategy, &[30.0], 1e-6);
        assert!(solution.attained);
    }
}

fn taxed_firms(count: u32) -> Value {
    game(player("t:0:60", "t sum(q)", &[]), with(player("q:0:", "(60 - sum(q) - t) q", &[]), json!({ "count": count })))
}

#[test]
fn a_tax_on_like_firms_is_proved_however_many_they_are() {
    // The n firms make (60 − t) n / (n + 1) in all, so t = 30.
    for n in [1, 7, 8, 200, 5000] {
        assert_proved(&taxed_firms(n), "optimistic", 900.0 * f64::from(n) / f64::from(n + 1));
    }
}

#[test]
fn a_shared_cap_on_eight_firms_is_proved() {
    // The firms want 8 (60 − t) / 9, which falls to the cap at t = 42. That is past the peak at t = 30.
    let game = with(taxed_firms(8), json!({ "shared": ["sum(q) <= 16"] }));
    for oracle in ORACLES {
        assert_proved(&game, oracle, 42.0 * 16.0);
    }
}

#[test]
fn tolls_are_proved_and_only_the_optimist_attains_them() {
    // The free road costs 9, so a = 7 and b = 5. One unit takes the narrow road, and three take the wide one.
    let drivers = minimizer("u:0:1 w:0: v:0:", "(2 + a) u + (4 + b) w + 9 v", &["u + w + v = 4"]);
    let game = game(player("a:0:20 b:0:20", "a u + b w", &[]), drivers);
    for oracle in ORACLES {
        assert_eq!(assert_proved(&game, oracle, 22.0).attained, oracle == "optimistic");
    }
}

#[test]
fn deterring_entry_is_proved() {
    // The entrant would earn (60 − q)² / 4 − 49, which is 0 at q = 46. That pays 46 × 14, and letting it in 450.
    let entrant = player("r:0:60 n!:0:1", "(60 - q - r) r - 49 n", &["r <= 60 n"]);
    let game = game(player("q:0:60", "(60 - q - r) q", &[]), entrant);
    for oracle in ORACLES {
        assert_proved(&game, oracle, 644.0);
    }
}

#[test]
fn a_market_that_clears_is_proved() {
    // Demand is 12 − p − t and supply is p, so (12 − t) / 2 is traded, and t = 6.
    let followers = [
        player("d:0:", "(12 - p - t) d - d^2/2", &[]),
        player("s:0:", "p s - s^2/2", &[]),
        player("p:0:50", "p (d - s)", &[]),
    ];
    let game = json!({ "leader": player("t:0:12", "t d", &[]), "followers": followers });
    for oracle in ORACLES {
        assert_near(&assert_proved(&game, oracle, 18.0).value.profile.concat(), &[3.0; 3], 1e-6);
    }
}

/// `text` for each number from 1 to `count`, which takes the place of "#".
fn each(count: usize, text: &str, separator: &str) -> String {
    (1..=count).map(|k| text.replace('#', &k.to_string())).collect::<Vec<_>>().join(separator)
}

/// A buyer who takes up to x of the items, of which the k-th is worth k. Each of x costs the leader 55.5.
fn items(count: usize, more: &str) -> Value {
    let worth = each(count, "# y#", " + ");
    let limit = format!("{} <= x", each(count, "y#", " + "));
    let buyer = player(&each(count, "y#!:0:1", " "), &format!("{worth}{more}"), &[&limit]);
    game(player("x!:0:10", &format!("{worth} - 55.5 x"), &[]), buyer)
}

#[test]
fn sixty_whole_numbers_are_proved() {
    // The items worth 56 to 60 pay their way: 0.5 + 1.5 + 2.5 + 3.5 + 4.5.
    assert_near(&assert_proved(&items(60, ""), "optimistic", 12.5).strategy, &[5.0], 0.0);
}

#[test]
fn the_limit_on_whole_numbers_depends_on_the_game() {
    let refusal = |game| typed(game, "optimistic").and_then(|scenario| scenario.game()).err().map(|e| e.to_string());
    assert_eq!(refusal(items(100, "")), None);
    assert_eq!(refusal(items(12, " + exp(y1)")), None);
    let message = refusal(items(101, "")).unwrap();
    assert!(message.contains("100") && message.contains("whole-number variables"), "{message}");
    let message = refusal(items(13, " + exp(y1)")).unwrap();
    assert!(message.contains("has 13 whole-number variables; the limit is 12 rather than 100"), "{message}");
    assert!(message.contains("not linear or quadratic"), "{message}");
}

#[test]
fn a_leader_who_minimises_gets_a_lower_bound() {
    // y = x / 2, so the cost is (x − 5)² + x² / 4 + 2, which is 7 at x = 4.
    let game = game(minimizer("x:0:9", "(x - 5)^2 + y^2 + 2", &[]), minimizer("y", "(2y - x)^2", &[]));
    assert!(assert_proved(&game, "optimistic", 7.0).bound.unwrap().value <= 7.0 + 1e-9);
}

#[test]
fn infeasible_and_unbounded_games_are_proved_so() {
    // The follower copies x, so y − x is never 1, and x + y has no limit.
    let cases = [
        (player("x:0:5", "x", &["y >= x + 1"]), Status::Infeasible),
        (player("x:0:", "x + y", &[]), Status::Unbounded),
    ];
    for (leader, status) in cases {
        for oracle in ORACLES {
            let solution = solve(game(leader.clone(), minimizer("y:0:", "y", &["y >= x"])), oracle);
            assert_eq!((solution.status, solution.proved, solution.why_infeasible), (status, true, None), "{oracle}");
        }
    }
}

#[test]
fn a_game_in_whole_numbers_is_proved_unbounded_only_if_the_replies_keep_up() {
    // The follower takes half of x, rounded up.
    let halving = || minimizer("y!:0:", "y", &["2y >= x"]);
    for oracle in ORACLES {
        let solution = solve(game(player("x!:0:", "x + y", &[]), halving()), oracle);
        assert_eq!((solution.status, solution.proved), (Status::Unbounded, true), "{oracle}");
        // The relaxations of these have rays too, along which the follower would not stay.
        assert_proved(&game(player("x!:0:", "2y - x", &[]), halving()), oracle, 1.0);
        assert_proved(&game(player("x!:0:", "y", &[]), player("y!:0:", "(300 - x) y - y^2", &[])), oracle, 150.0);
    }
    // The follower is indifferent, so only the optimist can count on y.
    let indifferent = game(player("x!:0:", "2y - x", &[]), player("y!:0:", "x", &["y <= x"]));
    assert_eq!(solve(indifferent.clone(), "optimistic").status, Status::Unbounded);
    assert_eq!(solve(indifferent, "pessimistic").value.objective, 0.0);
}

#[test]
fn a_pessimists_worst_is_found_beside_an_open_whole_number() {
    // The follower takes y = 0, and any z.
    let follower = player("y!:0: z!:0:3", "-y", &[]);
    assert_proved(&game(player("x!:0:", "4z - 2x - 3y", &[]), follower), "pessimistic", 0.0);
}

#[test]
fn a_payoff_that_keeps_rising_is_not_converged_outside_the_class_either() {
    let logarithmic = game(player("x!:0:", "x + y + ln(1 + x)", &[]), minimizer("y!:0:", "y", &["2y >= x"]));
    let solution = solve(logarithmic, "optimistic");
    assert_eq!((solution.status, solution.proved), (Status::Unbounded, false));
    // Far out, this follower's reply is lost in rounding. A step of 1 then gains too little to be noticed.
    let squared = game(player("x!:0:", "2 x^2 + y", &[]), player("y!:0:", "y - 2 y^2 + x y", &[]));
    assert_ne!(solve(squared, "optimistic").status, Status::Converged);
}

#[test]
fn a_follower_who_never_has_a_choice_makes_the_game_infeasible() {
    // x + y is at most 5, and 2y − 2x is even.
    let cases =
        [("x!:0:3", "y:0:2", "x + y >= 6"), ("x!:0:3", "y!:0:9", "2y - 2x = 1"), ("x!:0:", "y!:0:", "2y - 2x = 1")];
    for (leading, following, row) in cases {
        let solution = solve(game(player(leading, "-x", &[]), player(following, "-y", &[row])), "random");
        assert_eq!((solution.status, solution.proved, solution.value.feasible), (Status::Infeasible, true, false));
        assert!(solution.why_infeasible.unwrap().contains("follower"));
    }
}

#[test]
fn a_result_says_what_size_rules_out() {
    // No two of these followers are alike. Each takes y = 1, so the leader earns 450 + x.
    let followers = with(player("y:0:1", "(i + x) y", &[]), json!({ "count": 450 }));
    let solution = solve(game(player("x:0:1", "sum(y) + x", &[]), followers), "optimistic");
    assert_near(&[solution.value.objective], &[451.0], 1e-6);
    assert!(!solution.proved && solution.why_unproved.unwrap().contains("the limit for a proof is 400"));
    assert!(solution.value.ruled_out.unwrap().contains("past the limit of 120"));
    let small = solve(taxed_firms(3), "optimistic");
    assert_eq!((small.why_unproved, small.value.ruled_out), (None, None));
}

#[test]
fn a_proof_that_is_stopped_keeps_a_true_bound() {
    // The leader removes three items, and the follower packs the most worth it can from the rest.
    const ITEMS: usize = 14;
    const ROOM: usize = 150;
    let mut random = Random::new(3);
    let weights = [(); ITEMS].map(|()| draw(&mut random, 10, 50) as usize);
    let worths = weights.map(|weight| weight + draw(&mut random, 1, 9) as usize);
    let packed = |removed: u32| {
        let mut best = [0; ROOM + 1];
        for k in (0..ITEMS).filter(|k| removed >> k & 1 == 0) {
            for room in (weights[k]..=ROOM).rev() {
                best[room] = best[room].max(best[room - weights[k]] + worths[k]);
            }
        }
        best[ROOM]
    };
    let least = (0..1u32 << ITEMS).filter(|removed| removed.count_ones() == 3).map(packed).min().unwrap() as f64;

    let total = |of: [usize; ITEMS]| (1..=ITEMS).map(|k| format!("{} y{k}", of[k - 1])).collect::<Vec<_>>().join(" + ");
    let rows = format!("{};{} <= {ROOM}", each(ITEMS, "x# + y# <= 1", ";"), total(weights));
    let follower = player(&each(ITEMS, "y#!:0:1", " "), &total(worths), &rows.split(';').collect::<Vec<_>>());
    let budget = format!("{} <= 3", each(ITEMS, "x#", " + "));
    let leader = minimizer(&each(ITEMS, "x#!:0:1", " "), &total(worths), &[&budget]);
    let scenario = typed(game(leader, follower), "optimistic").unwrap();
    let mut run = Run::new(scenario.game().unwrap(), &scenario.solver).unwrap();
    while run.best().bound.is_none() {
        assert!(run.advance().unwrap());
    }
    run.stop();
    let solution = run.finish().unwrap();
    let bound = solution.bound.unwrap();
    assert!(!solution.proved && bound.proved && bound.gap > 0.0);
    assert!(bound.value <= least + 1e-6 && least <= solution.value.objective + 1e-6);
}

#[test]
fn no_big_constant_lets_an_entrant_produce_without_entering() {
    for big in [1e2, 1e5, 1e7, 1e8, 1e9] {
        let entrant = player("r:0: n!:0:1", "(100 - q - r) r - 100 n", &[&format!("r <= {big} n")]);
        let solution = solve(game(player(&format!("q:0:{big}"), "(100 - q - r) q", &[]), entrant), "optimistic");
        assert_near(&[solution.value.objective], &[1600.0], 1e-6);
        assert!(solution.proved || big > 1e7 && solution.why_unproved.unwrap().contains("differ too much in size"));
    }
}

#[test]
fn a_slight_dislike_beside_a_large_payoff_is_not_proved_to_be_a_tie() {
    let solution =
        solve(game(player("x:0:1", "x + y", &[]), player("y:0:1 z:0:1", "1e6 z - 1e-4 y", &[])), "optimistic");
    assert_near(&[solution.value.objective], &[1.0], 1e-6);
    assert!(solution.why_unproved.unwrap().contains("differ too much in size"));
}

#[test]
fn loose_bounds_that_the_rows_tighten_spoil_no_proof() {
    // The best is x = 3, where the follower's only choice is y = 0 and z = 4.
    let rows = ["2 x + y - z <= 2", "y + 0.001 z <= 4.5", "z <= 4"];
    let payoffs = ["3 x - 3 y + 2 z + 2 x^2 - z^2", "-4 x - 4 y - 3 z + 2 x z + 2 y^2"];
    for most in [5.0, 1e9] {
        let follower = player(&format!("y!:0:{most} z:0:{most}"), payoffs[1], &rows);
        assert_proved(&game(player("x:0:4", payoffs[0], &[]), follower), "optimistic", 19.0);
    }
}

#[test]
fn a_price_on_a_whole_quantity_is_proved_on_any_range() {
    // At p = 5.5 the buyer is as happy with five as with four.
    for (most, oracle) in ["20", "1e9", ""].into_iter().flat_map(|most| ORACLES.map(|oracle| (most, oracle))) {
        let buyer = player(&format!("k!:0:{most}"), "(10 - p) k - k^2/2", &[]);
        assert_proved(&game(player(&format!("p:0:{most}"), "p k", &[]), buyer), oracle, 27.5);
    }
}

#[test]
fn a_crowd_with_ties_is_proved_however_large() {
    let crowd = |payoff: &str| with(player("y:0:1", payoff, &[]), json!({ "count": 500 }));
    let indifferent = game(player("x:0:1", "sum(y) + x", &[]), crowd("0 y"));
    assert_proved(&indifferent, "optimistic", 501.0);
    assert_proved(&indifferent, "pessimistic", 1.0);
    let buyers = game(player("p:0:", "p sum(y)", &[]), crowd("(3 - p) y"));
    for oracle in ORACLES {
        assert_eq!(assert_proved(&buyers, oracle, 1500.0).attained, oracle == "optimistic");
    }
}

#[test]
fn unlike_buyers_of_one_unit_are_proved() {
    // At p = 50 the buyers from the fiftieth on buy, if the one who is indifferent does.
    let buyers = with(player("y!:0:1", "(i - p) y", &[]), json!({ "count": 100 }));
    for oracle in ORACLES {
        assert_proved(&game(player("p:0:100", "p sum(y)", &[]), buyers.clone()), oracle, 50.0 * 51.0);
    }
}

/// Both followers join or neither does, until a subsidy above 1 makes joining pay even alone.
pub fn joining() -> Value {
    let followers = [player("x!:0:1", "(2y - 1 + s) x", &[]), player("y!:0:1", "(2x - 1 + s) y", &[])];
    json!({ "leader": player("s:0:2", "(3 - s) (x + y)", &[]), "followers": followers })
}

#[test]
fn a_pessimist_pays_to_remove_an_equilibrium_of_yes_and_no() {
    assert_proved(&joining(), "optimistic", 6.0);
    assert!(!assert_proved(&joining(), "pessimistic", 4.0).attained);
    // A row takes the first-order conditions away, and with them the proof. The answer stays.
    let mut limited = joining();
    limited["followers"][0]["constraints"] = json!(["x <= 2 + s"]);
    assert_near(&[solve(limited, "pessimistic").value.objective], &[4.0], 1e-4);
}

#[test]
fn members_are_not_averaged_where_the_leader_can_tell_them_apart() {
    // The sum of squares less the squared sum's half is (y₁ − y₂)² / 2.
    let pair = with(player("y:0:1", "0 y", &[]), json!({ "count": 2 }));
    assert_proved(&game(player("x:0:1", "sum(y^2) - sum(y)^2/2 + x", &[]), pair), "optimistic", 1.5);
}

#[test]
fn ties_that_are_too_many_to_break_earn_no_status() {
    let crowd = with(player("y:0:1", "0 y", &[]), json!({ "count": 450 }));
    let solution = solve(game(player("x:0:1", "sum(i y) + x", &[]), crowd), "pessimistic");
    assert_ne!(solution.status, Status::Converged);
    assert!(solution.value.ruled_out.unwrap().contains("breaking ties"));
}

#[test]
fn a_wide_range_of_a_useless_choice_hides_no_gap() {
    let entrant = player("r:0:100 n!:0:1", "(100 - q - r) r - 100 n", &["r <= 100 n"]);
    for (most, oracle) in [1e3, 1e6, 1e9].into_iter().flat_map(|most| ORACLES.map(|oracle| (most, oracle))) {
        let leader = player(&format!("q:0:100 w:0:{most}"), "(100 - q - r) q - w^2", &[]);
        assert_proved(&game(leader, entrant.clone()), oracle, 1600.0);
    }
}
