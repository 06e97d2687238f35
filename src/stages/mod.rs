//! A typed game whose followers move in stages, solved backwards for a subgame-perfect equilibrium.
//!
//! The last stage is an ordinary game, whose strategy is every earlier move. An earlier player faces it as a leader does, and the
//! engine sees the whole as followers who settle, have a regret and can be linearised.

mod climb;
mod conditions;
mod induction;
mod order;
mod piece;
mod proof;
mod search;
mod trial;

use std::cell::{Cell, OnceCell, RefCell};

use crate::bilevel::report_no_choice;
use crate::equilibrium::typed::Nash;
use crate::formula::{Edge, Workspace};
use crate::game::{
    Agreement, Followers, Game, Hint, HintSender, Hints, Linearised, Neighbours, Proof, Scales, Settling, Ties,
};
use crate::model::Model;
use crate::response::Replies;
use crate::vector::all_finite;
use crate::{Error, Result};
use induction::{Induction, is_unsettled};
pub use order::MAX_STAGES;
use order::{Order, Player};
use trial::Trial;

/// Where several followers move first, this many random starts must agree.
const AGREEING_STARTS: usize = 4;
/// A leader's unit is this many times its first peak's distance from doing nothing, unless that is most of its range.
const PEAKS_TO_A_UNIT: f64 = 3.0;
const NARROW: f64 = 0.01;
/// A play lies beside a jump if it is within this share of its terms from a strict comparison.
const BESIDE: f64 = 1e-7;

pub struct Stages {
    /// The same formulas with all followers in one stage, which give the starts.
    at_once: Nash,
    order: Order,
    start: OnceCell<Vec<f64>>,
    scales: OnceCell<Scales>,
    passed_over: RefCell<Option<Error>>,
}

impl Stages {
    /// Refuses a game that is too large.
    pub fn new(game: &Model) -> Result<Self> {
        let order = Order::new(game)?;
        let at_once = Nash::new(game.with_units(order.units[..game.slots.leading].to_vec()));
        Ok(Self { at_once, order, start: OnceCell::new(), scales: OnceCell::new(), passed_over: RefCell::default() })
    }

    pub fn at_once(&self) -> &Nash {
        &self.at_once
    }

    fn start(&self) -> &[f64] {
        self.start.get_or_init(|| {
            let idle = self.at_once.layout.idle_strategy();
            self.allowed(&idle, &self.at_once.centre(&idle))
        })
    }

    fn allowed(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let mut moves = self.order.moves(strategy, profile);
        (strategy.len()..moves.len()).for_each(|place| moves[place] = self.order.allowed(place, moves[place]));
        moves
    }

    fn induction(&self, favour: f64) -> Induction<'_> {
        let Self { order, passed_over, .. } = self;
        Induction { order, start: self.start(), favour, passed_over, work: Cell::new(0.0) }
    }

    fn leader(&self) -> &Player {
        &self.order.players[0]
    }

    /// Where the followers end up, and why that is no equilibrium if it is none.
    fn play(&self, strategy: &[f64], start: &[f64], favour: f64) -> Result<(Vec<f64>, Option<Error>)> {
        let mut moves = self.allowed(strategy, start);
        match self.induction(favour).settle(1, &mut moves) {
            Err(error) if !is_unsettled(&error) => Err(error),
            settled => Ok((self.order.profile(&moves), settled.err())),
        }
    }

    /// The members who move first, if they are two with one variable each.
    pub fn first_pair(&self) -> Option<[usize; 2]> {
        let [first, second] = self.order.stage(1) else { return None };
        (first.own.len() + second.own.len() == 2).then_some([first.first_member, second.first_member])
    }

    /// A member's best reply to the moves that it sees, with the later stages' replies in view.
    pub fn best_response(&self, member: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()> {
        let (order, moves) = (&self.order, self.order.moves(strategy, profile));
        let mut early = order.players[1..].iter().filter(|player| player.stage < order.last());
        if let Some(player) = early.find(|player| player.first_member == member) {
            reply.copy_from_slice(&self.induction(1.0).best_reply(player, &moves)?.moves[player.own.clone()]);
            return Ok(());
        }
        let mut replies = Replies::new(&self.at_once, strategy);
        replies.frame.load(profile);
        replies.reply_of(member, profile, reply)
    }

    pub fn scales(&self) -> &Scales {
        self.scales.get_or_init(|| {
            let (induction, leader, start) = (self.induction(1.0), self.leader(), self.start());
            let first = (!leader.own.is_empty()).then(|| induction.attempt(leader, start).ok()).flatten();
            let peak = first.map(|first| induction.climb(leader, first).moves);
            let unit = |(place, width): (usize, f64)| {
                let moved = peak.as_ref().filter(|peak| !induction.is_endless(leader, place, peak));
                let unit = moved.map_or(0.0, |peak| PEAKS_TO_A_UNIT * (peak[place] - start[place]).abs());
                match unit.max(self.order.units[place]) {
                    _ if width > 0.0 && width.is_finite() && (unit == 0.0 || unit >= NARROW * width) => width,
                    unit => unit,
                }
            };
            let units = self.at_once.layout.widths().into_iter().enumerate().map(unit).collect();
            let settled = RefCell::new(None::<(Vec<f64>, Option<Vec<f64>>)>);
            let settle = |strategy: &[f64]| {
                let known = settled.take().filter(|(known, _)| known == strategy).map(|(_, profile)| profile);
                let profile = known.unwrap_or_else(|| {
                    let (profile, _) = self.play(strategy, &self.order.profile(start), 1.0).ok()?;
                    Some(profile).filter(|profile| self.at_once.outcome(strategy, profile).objective.is_finite())
                });
                settled.replace(Some((strategy.to_vec(), profile.clone())));
                profile
            };
            Nash::new(self.at_once.with_units(units)).measure_scales(&settle)
        })
    }

    /// The leader is one more early player.
    pub fn hints(&self, ties: Ties) -> Hints<'_> {
        HintSender::hints(move |sender| async move {
            let (induction, leader) = (self.induction(if ties == Ties::Against { -1.0 } else { 1.0 }), self.leader());
            let best = if leader.own.is_empty() { None } else { induction.search(leader, self.start()).await.ok() };
            if best.is_none() && report_no_choice(&self.at_once, &sender).await {
                return;
            }
            let passed_over = self.passed_over.borrow().clone();
            sender.give_all(passed_over.map(Hint::Skipped).into_iter()).await;
            let Some(best) = best else { return };
            let is_final =
                best.is_allowed() && !leader.continuous.iter().any(|&k| induction.is_endless(leader, k, &best.moves));
            let is_proved = is_final
                && self.order.stage(1).len() == 1
                && induction.prove_choice(leader, &best.moves, &mut 0) == Proof::Proved;
            sender
                .give(match is_proved {
                    true => Hint::Bound { value: best.merit, proved: true },
                    false => Hint::Unproved("with several stages after it, the leader’s range is only sampled".into()),
                })
                .await;
            let (strategy, profile) = (best.moves[leader.own.clone()].to_vec(), self.order.profile(&best.moves));
            let (promise, attained) = (is_final.then_some(best.merit), !self.is_beside_a_jump(&best.moves));
            sender.give(Hint::Equilibrium { strategy, profile, promise, attained }).await;
        })
    }

    fn is_beside_a_jump(&self, moves: &[f64]) -> bool {
        let (work, payoff) = (&mut Workspace::default(), &self.leader().written.payoff);
        work.input_units.clone_from(&self.order.units);
        let mut open = payoff.branch_at(moves).1.into_iter().filter(|guard| guard.edge == Edge::Open);
        open.any(|guard| guard.gap.linearise(moves, work) >= -BESIDE * work.size_of_terms())
    }

    /// See [`Game::neighbours`].
    pub fn neighbours(&self, strategy: &[f64], profile: &[f64], gain: f64) -> Neighbours {
        let Some(here) = Trial::new(&self.order, self.leader(), self.order.moves(strategy, profile)) else {
            return Neighbours::MayBeBetter(Vec::new());
        };
        let peak = self.induction(1.0).climb(self.leader(), here.clone());
        match peak.merit - here.merit <= gain {
            true => Neighbours::NoneBetter,
            false => Neighbours::MayBeBetter(vec![peak.moves[..strategy.len()].to_vec()]),
        }
    }
}

impl Followers for Stages {
    fn settling(&self) -> Settling {
        Settling::Newton
    }

    fn solve_conditions(&self, strategy: &[f64], start: &[f64]) -> Result<(Vec<f64>, bool)> {
        self.play(strategy, start, 1.0).map(|(profile, why_not)| (profile, why_not.is_none()))
    }

    fn why_unsettled(&self, strategy: &[f64], profile: &[f64]) -> Option<String> {
        let why = self.play(strategy, profile, 1.0).ok()?.1?;
        Some(format!("There may be no equilibrium without mixing: {}.", why.message))
    }

    fn agreement(&self) -> Agreement {
        Agreement::After(if self.order.stage(1).len() == 1 { 1 } else { AGREEING_STARTS })
    }

    fn far_starts(&self, strategy: &[f64]) -> Vec<Vec<f64>> {
        if self.order.stage(1).len() == 1 { Vec::new() } else { self.at_once.far_starts(strategy) }
    }

    fn regret(&self, _: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<f64> {
        let (order, induction, moves) = (&self.order, self.induction(1.0), self.order.moves(strategy, profile));
        let (earlier, last) = moves.split_at(order.places_of(order.last()).start);
        let mut gains = vec![Replies::new(order.last_game(), earlier).best_deviation(last)?.gain];
        for player in order.players[1..].iter().filter(|player| player.stage < order.last()) {
            match induction.best_reply(player, &moves) {
                Ok(best) => gains.push(best.merit - player.written.payoff.value(&moves, &mut Workspace::default())),
                Err(error) if is_unsettled(&error) => {}
                Err(error) => return Err(error),
            }
        }
        let regret = all_finite(&gains).then(|| gains.into_iter().fold(0.0, f64::max));
        regret.ok_or_else(|| Error::plain("a follower's payoff is undefined where the followers end up"))
    }

    fn certify(&self, _: &dyn Game, strategy: &[f64], profile: &[f64], _regret: f64) -> Proof {
        self.induction(1.0).prove(1, &self.order.moves(strategy, profile), &mut 0)
    }

    /// Ties go the leader's way already.
    fn break_ties(&self, strategy: &[f64], profile: &[f64], sign: f64) -> Option<Vec<f64>> {
        let (worst, why_not) = (sign < 0.0).then(|| self.play(strategy, profile, sign).ok())??;
        why_not.is_none().then_some(worst)
    }

    fn are_on_polytopes(&self) -> bool {
        false
    }

    fn linearise(&self, strategy: &[f64], profile: &[f64]) -> Option<Box<dyn Linearised>> {
        Some(Box::new(self.induction(1.0).sensitivity(&self.order.moves(strategy, profile))))
    }

    fn prices(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let moves = self.order.moves(strategy, profile);
        let (earlier, last) = moves.split_at(self.order.places_of(self.order.last()).start);
        self.order.last_game().prices(earlier, last)
    }
}
