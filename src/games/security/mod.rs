//! Defenders spread their effort over overlapping targets, and an attacker picks one by logit
//! choice. The leader refunds part of each defender's penalties, to steer where they patrol.

mod best_response;
mod data;
mod derivatives;
mod hints;
mod newton_model;
mod water_filling;

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::game::{Effort, Game, HintSender, Hints, Jacobian, Layout, Outcome, Polytope, Responder, Row, Scales};
use crate::vector::{clamp, dot, exp_all, largest, sum, typical};
use crate::{Random, Result};
use best_response::BestResponder;
pub use data::{BudgetRule, Defender, SecurityGame};

/// Up to this many posts, a search can afford many starts.
const FEW_POSTS: usize = 60;

/// A *post* is one defender at one of its targets. Profiles and strategies have one entry per post.
pub struct Security {
    layout: Layout,
    spaces: Vec<Polytope>,
    /// Each post's target.
    targets: Vec<usize>,
    /// Each target's posts.
    posts: Vec<Vec<usize>>,
    /// For each defender, the targets where it has no post.
    beyond: Vec<Vec<usize>>,
    leader_penalties: Vec<f64>,
    /// Measured from the most attractive target, so that the attack's weights stay finite.
    attractiveness: Vec<f64>,
    deterrence: f64,
    budget: f64,
    rule: BudgetRule,
}

/// What a profile leaves open to the attacker.
#[derive(Default)]
struct Coverage {
    /// For each post, the chance that no other defender protects its target.
    others: Vec<f64>,
    /// z, for each target.
    unprotected: Vec<f64>,
    /// p, for each target; or in proportion to it, before it is normalised.
    attack: Vec<f64>,
}

impl Coverage {
    /// The chance that a target is attacked and unprotected.
    fn breach(&self, target: usize) -> f64 {
        self.unprotected[target] * self.attack[target]
    }
}

impl Security {
    pub fn new(game: &SecurityGame) -> Self {
        let (defenders, count) = (&game.defenders, game.attractiveness.len());
        let targets: Vec<usize> = defenders.iter().flat_map(|defender| defender.targets.iter().copied()).collect();
        let mut posts = vec![Vec::new(); count];
        targets.iter().enumerate().for_each(|(post, &target)| posts[target].push(post));
        let bounds = defenders.iter().flat_map(|defender| &defender.penalties).map(|penalty| (0.0, penalty.abs()));
        let layout = Layout::new(defenders.iter().map(|defender| defender.targets.len()), bounds, 1);
        let space = |size: usize, effort: f64| Polytope {
            lower: vec![0.0; size],
            upper: vec![1.0; size],
            rows: vec![Row { coefficients: vec![1.0; size], bound: effort, equality: false }],
        };
        let beyond = |i| (0..count).filter(|&t| !posts[t].iter().any(|k| layout.range(i).contains(k))).collect();
        let top = largest(game.attractiveness.iter().copied());
        Self {
            spaces: defenders.iter().map(|defender| space(defender.targets.len(), defender.effort)).collect(),
            beyond: (0..defenders.len()).map(beyond).collect(),
            leader_penalties: game.leader_penalties.clone(),
            attractiveness: game.attractiveness.iter().map(|appeal| appeal - top).collect(),
            deterrence: game.deterrence,
            budget: game.budget,
            rule: game.budget_rule,
            layout,
            targets,
            posts,
        }
    }

    fn effort(&self, defender: usize) -> f64 {
        self.spaces[defender].rows[0].bound
    }

    /// What a breach at a post costs its defender, after the refund.
    fn stake(&self, strategy: &[f64], post: usize) -> f64 {
        self.layout.upper()[post] - strategy[post]
    }

    /// Fills `coverage`, leaving the attack's weights unnormalised.
    fn cover(&self, profile: &[f64], coverage: &mut Coverage) {
        let Coverage { others, unprotected, attack } = coverage;
        let gap = |effort: f64| clamp(1.0 - effort, 0.0, 1.0);
        others.resize(profile.len(), 0.0);
        for products in [&mut *unprotected, &mut *attack] {
            products.clear();
            products.resize(self.posts.len(), 1.0);
        }
        // Products from both ends leave out one factor with no division, which would fail at full effort.
        for ((before, &target), &effort) in others.iter_mut().zip(&self.targets).zip(profile) {
            *before = unprotected[target];
            unprotected[target] *= gap(effort);
        }
        for ((others, &target), &effort) in others.iter_mut().zip(&self.targets).zip(profile).rev() {
            *others *= attack[target];
            attack[target] *= gap(effort);
        }
        attack.iter_mut().zip(&self.attractiveness).for_each(|(open, appeal)| *open = self.deterrence * *open + appeal);
        exp_all(attack);
    }

    fn coverage(&self, profile: &[f64]) -> Coverage {
        let mut coverage = Coverage::default();
        self.cover(profile, &mut coverage);
        let total = sum(&coverage.attack);
        coverage.attack.iter_mut().for_each(|weight| *weight /= total);
        coverage
    }

    /// A defender's expected penalty after refunds, as a positive amount.
    fn loss(&self, defender: usize, strategy: &[f64], coverage: &Coverage) -> f64 {
        self.layout.range(defender).map(|k| self.stake(strategy, k) * coverage.breach(self.targets[k])).sum()
    }

    /// What each unit of refund at each post takes from the budget.
    fn charges(&self, profile: &[f64], coverage: &Coverage) -> Vec<f64> {
        match self.rule {
            BudgetRule::Expected => self.targets.iter().map(|&target| coverage.breach(target)).collect(),
            BudgetRule::Exposure => profile.iter().map(|effort| 1.0 - effort).collect(),
        }
    }
}

impl Game for Security {
    fn replies_are_exact(&self) -> bool {
        true
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn space(&self, follower: usize, _: &[f64]) -> Cow<'_, Polytope> {
        Cow::Borrowed(&self.spaces[follower])
    }

    fn centre(&self, _: &[f64]) -> Vec<f64> {
        vec![0.0; self.targets.len()]
    }

    fn random_start(&self, strategy: &[f64], random: &mut Random) -> Vec<f64> {
        let mut profile = self.centre(strategy);
        for i in 0..self.layout.followers() {
            let own = &mut profile[self.layout.range(i)];
            random.dirichlet(own);
            own.iter_mut().for_each(|share| *share = (*share * self.effort(i)).min(1.0));
        }
        profile
    }

    fn payoff(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        -self.loss(follower, strategy, &self.coverage(profile))
    }

    fn best_response(&self, follower: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()> {
        let mut coverage = Coverage::default();
        self.cover(profile, &mut coverage);
        BestResponder::new(self, follower, strategy).respond(&coverage, None, reply)
    }

    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        let mut responders: Vec<BestResponder> =
            (0..self.layout.followers()).map(|i| BestResponder::new(self, i, strategy)).collect();
        let mut coverage = Coverage::default();
        Box::new(move |profile, replies| {
            self.cover(profile, &mut coverage);
            for (i, responder) in responders.iter_mut().enumerate() {
                responder.respond(
                    &coverage,
                    Some(&profile[self.layout.range(i)]),
                    &mut replies[self.layout.range(i)],
                )?;
            }
            Ok(())
        })
    }

    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        derivatives::field(self, strategy, &self.coverage(profile))
    }

    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian {
        derivatives::jacobian(self, strategy, profile)
    }

    fn field_pullback(&self, _: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        derivatives::pull_back(self, &self.coverage(profile), weights, gradient);
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        let coverage = self.coverage(profile);
        Outcome {
            objective: self.leader_penalties.iter().enumerate().map(|(t, penalty)| penalty * coverage.breach(t)).sum(),
            constraints: vec![dot(strategy, &self.charges(profile, &coverage)) - self.budget],
        }
    }

    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        derivatives::outcome(self, strategy, profile, weights, by_strategy, by_profile);
    }

    fn scales(&self) -> Scales {
        let refund_unit = typical(self.layout.upper()) / 5.0;
        // A refund acts in proportion to its penalty, so small penalties take smaller steps.
        let unit = |penalty: &f64| refund_unit * (penalty / (5.0 * refund_unit)).max(0.01).sqrt();
        Scales {
            objective: typical(&self.leader_penalties) / 5.0,
            shared_step: true,
            strategy: self.layout.upper().iter().map(unit).collect(),
            ..Scales::new(&self.layout, refund_unit)
        }
    }

    fn hints(&self) -> Hints<'_> {
        if self.targets.len() <= FEW_POSTS {
            HintSender::hints(|out| hints::suggest(self, out))
        } else {
            Box::new(std::iter::empty())
        }
    }

    /// Equilibria are so many that only an average over fresh starts says which way to go.
    fn effort(&self) -> Effort {
        let few = self.targets.len() <= FEW_POSTS;
        let (scattered, refined, steps) = if few { (8, 8, 100) } else { (0, 1, 150) };
        Effort {
            scattered,
            refined,
            steps,
            learning_rate: 0.5,
            polish: few,
            runs_algorithm_1: few,
            avoids_cycles: true,
            hints_come_first: false,
        }
    }

    fn details(&self, strategy: &[f64], profile: &[f64]) -> BTreeMap<String, Vec<f64>> {
        let coverage = self.coverage(profile);
        let (charges, defenders) = (self.charges(profile, &coverage), 0..self.layout.followers());
        let paid = self.layout.ranges().map(|own| dot(&strategy[own.clone()], &charges[own]));
        let earned = defenders.map(|i| 0.0 - self.loss(i, strategy, &coverage)).collect();
        BTreeMap::from([
            ("paid".into(), paid.collect()),
            ("earned".into(), earned),
            ("unprotected".into(), coverage.unprotected),
            ("attack".into(), coverage.attack),
        ])
    }
}
