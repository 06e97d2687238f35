//! Who moves when. A list of *moves* holds every variable of the game, stage by stage, with the leader's first.

use std::cell::{OnceCell, RefCell};
use std::ops::{Deref, Range};

use crate::bilevel::Bilevel;
use crate::formula::{Comparison, Formula, Relation};
use crate::game::Layout;
use crate::model::{Follower, Model, Seat, Slots, Written, WrittenOut};
use crate::vector::{CompactSort, clamp, largest};
use crate::{Error, Result};

/// The leader's included.
pub const MAX_STAGES: usize = 4;
/// Over all players, with each of several like ones counted.
const MAX_VARIABLES: usize = 24;
/// Each real variable of an early player has the later stages solved about this often.
const TRIALS: f64 = 32.0;
/// Players who move at once try their choices this many times as often, since they must settle first.
const SETTLING: f64 = 2.0;
/// Those trials multiplied over the stages, times the last stage's variables.
pub const MAX_WORK: f64 = 600_000.0;

pub struct Player {
    /// `own` holds its places in the moves, and stage 0 is the leader's.
    seat: Seat,
    pub written: Written,
    /// The same formulas, in which a kink is a comparison.
    pub branched: Written,
    pub sense: f64,
    /// Its own places that are not whole numbers and have room to move.
    pub continuous: Vec<usize>,
    /// A change in its payoff that matters.
    pub payoff_unit: f64,
    /// Choices that a proof found and the usual trials had missed.
    pub discovered: RefCell<Vec<Vec<f64>>>,
}

impl Deref for Player {
    type Target = Seat;

    fn deref(&self) -> &Seat {
        &self.seat
    }
}

impl Player {
    /// An error in one of its fields. An empty `field` stands for its payoff.
    pub fn fault(&self, field: &str, message: String) -> Error {
        let owner = if self.stage == 0 { "leader".into() } else { format!("followers[{}]", self.place) };
        let payoff = if self.sense > 0.0 { "maximize" } else { "minimize" };
        Error::new(format!("{owner}.{}", if field.is_empty() { payoff } else { field }), message)
    }
}

pub struct Order {
    /// In the order of play. The first is the leader, even if it has nothing to choose.
    pub players: Vec<Player>,
    /// For each entry of the strategy and then the profile, its place in the moves.
    pub places: Vec<usize>,
    pub slots: Slots,
    pub bounds: Vec<(f64, f64)>,
    pub whole: Vec<usize>,
    /// A move counts as at least this large.
    pub units: Vec<f64>,
    /// They bind the last stage.
    pub shared: Vec<(Formula, bool)>,
    pub largest_number: f64,
    last_game: OnceCell<Bilevel>,
}

impl Order {
    /// Refuses a game that is too large.
    pub fn new(game: &Model) -> Result<Self> {
        let (leading, layout, fitted) = (game.slots.leading, &game.layout, &game.units().followers);
        let count = leading + layout.profile_len();
        if count > MAX_VARIABLES {
            let message = format!("a game of stages may have {MAX_VARIABLES} variables in all, but this has {count}");
            return Err(Error::new("followers", message));
        }
        let mut members: Vec<usize> = (0..layout.followers()).collect();
        members.order_by(|&a, &b| (game.follower_of(a).stage, a).cmp(&(game.follower_of(b).stage, b)));
        let entries = members.iter().flat_map(|&member| layout.range(member)).map(|entry| leading + entry);
        let entries: Vec<usize> = (0..leading).chain(entries).collect();
        let mut places = vec![0; count];
        entries.iter().enumerate().for_each(|(place, &entry)| places[entry] = place);

        let WrittenOut { leader, members: written, shared, names, bounds } = game.written_out()?;
        let moved = |formula: &Formula| formula.substituted(&|entry| Some(Formula::input(places[entry])));
        let usual = largest(fitted.variables.iter().copied());
        let unit = |&entry: &usize| {
            let width = Some(bounds[entry].1 - bounds[entry].0).filter(|width| *width > 0.0);
            entry.checked_sub(leading).map_or(usual, |own| fitted.variables[own]).min(width.unwrap_or(f64::INFINITY))
        };
        let mut this = Self {
            players: Vec::new(),
            slots: Slots {
                leading,
                names: entries.iter().map(|&entry| names[entry].clone()).collect(),
                ..Slots::default()
            },
            bounds: entries.iter().map(|&entry| bounds[entry]).collect(),
            whole: game.whole_columns().iter().map(|&entry| places[entry]).collect(),
            units: entries.iter().map(unit).collect(),
            shared: shared.iter().map(|(excess, equality)| (moved(excess), *equality)).collect(),
            largest_number: game.largest_number,
            last_game: OnceCell::new(),
            places: places.clone(),
        };
        let seat = Seat { stage: 0, ..Seat::single("the leader", 0..leading, 0) };
        this.add(seat, leader.map(&moved), layout.sense, largest(fitted.payoffs.iter().copied()));
        for (k, &member) in members.iter().enumerate() {
            let (follower, before) = (game.follower_of(member), &this.players[k]);
            let is_next = k == 0 || game.follower_of(members[k - 1]).stage < follower.stage;
            let own = before.own.end..before.own.end + follower.own.len();
            let (place, stage) = (follower.place, before.stage + usize::from(is_next));
            let seat = Seat { place, stage, ..Seat::single(&follower.name, own, member) };
            this.add(seat, written[member].map(&moved), follower.sense, fitted.payoffs[member]);
        }
        this.check()?;
        Ok(this)
    }

    fn add(&mut self, seat: Seat, written: Written, sense: f64, payoff_unit: f64) {
        let is_continuous = |k: &usize| !self.whole.contains(k) && self.bounds[*k].0 < self.bounds[*k].1;
        let (continuous, branched) =
            (seat.own.clone().filter(is_continuous).collect(), written.map(&Formula::with_kinks_as_branches));
        let discovered = RefCell::default();
        self.players.push(Player { seat, written, branched, sense, continuous, payoff_unit, discovered });
    }

    fn check(&self) -> Result<()> {
        let (last, cut) = (self.last(), self.places_of(self.last()).start);
        let stages = last + usize::from(self.slots.leading > 0);
        if stages > MAX_STAGES {
            let message = format!("makes {stages} stages with the leader's, and the limit is {MAX_STAGES}");
            return Err(self.stage(last)[0].fault("stage", message));
        }
        if let Some(c) = self.shared.iter().position(|(excess, _)| excess.inputs().all(|place| place < cut)) {
            let message = "binds those who move last, but holds no choice of theirs; give it to a player instead";
            return Err(Error::new(format!("shared[{c}]"), message));
        }
        let mut work = (self.bounds.len() - cut) as f64;
        for players in (0..last).map(|stage| self.stage(stage)) {
            let mut trials = 0.0;
            for player in players {
                let combinations: f64 = self.whole_ranges(player).map(|(_, (low, high))| high - low + 1.0).product();
                if combinations.is_infinite() {
                    let message = "a whole number that is chosen before the last stage needs both of its bounds";
                    return Err(player.fault("variables", message.into()));
                }
                trials += combinations * (TRIALS * player.continuous.len() as f64).max(1.0);
            }
            work *= trials * if players.len() > 1 { SETTLING } else { 1.0 };
        }
        if work > MAX_WORK {
            let times = (work / MAX_WORK).min(1e15).ceil();
            return Err(Error::new(
                "followers",
                format!(
                    "solving these stages backwards would take up to {times} times the limit on work; use fewer stages, \
                     or fewer players or variables in the early ones"
                ),
            ));
        }
        Ok(())
    }

    pub fn last(&self) -> usize {
        self.players[self.players.len() - 1].stage
    }

    pub fn stage(&self, stage: usize) -> &[Player] {
        let first_of = |stage: usize| self.players.partition_point(|player| player.stage < stage);
        &self.players[first_of(stage)..first_of(stage + 1)]
    }

    pub fn places_of(&self, stage: usize) -> Range<usize> {
        let players = self.stage(stage);
        players[0].own.start..players[players.len() - 1].own.end
    }

    fn whole_ranges(&self, player: &Player) -> impl Iterator<Item = (usize, (f64, f64))> {
        player.own.clone().filter(|place| self.whole.contains(place)).map(|place| (place, self.bounds[place]))
    }

    /// The moves with each combination of a player's whole numbers.
    pub fn whole_choices(&self, player: &Player, moves: &[f64]) -> Vec<Vec<f64>> {
        let mut choices = vec![moves.to_vec()];
        for (place, (low, high)) in self.whole_ranges(player) {
            let values = (0..=(high - low) as usize).map(|k| low + k as f64);
            choices = values.flat_map(|value| choices.iter().map(move |moves| with(moves, place, value))).collect();
        }
        choices
    }

    pub fn moves(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let mut moves = vec![0.0; self.places.len()];
        self.places.iter().zip(strategy.iter().chain(profile)).for_each(|(&place, &value)| moves[place] = value);
        moves
    }

    pub fn profile(&self, moves: &[f64]) -> Vec<f64> {
        self.places[self.slots.leading..].iter().map(|&place| moves[place] + 0.0).collect()
    }

    /// Into the bounds, and onto a whole number where it is one.
    pub fn allowed(&self, place: usize, value: f64) -> f64 {
        clamp(
            if self.whole.contains(&place) { value.round() } else { value },
            self.bounds[place].0,
            self.bounds[place].1,
        )
    }

    pub fn size(&self, place: usize, moves: &[f64]) -> f64 {
        moves[place].abs().max(self.units[place])
    }

    /// The largest difference between two lists of moves, beside their sizes.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        (0..self.units.len()).map(|k| (a[k] - b[k]).abs() / self.size(k, a)).fold(0.0, f64::max)
    }

    /// For a message: the moves before a stage.
    pub fn when(&self, stage: usize, moves: &[f64]) -> String {
        match self.places_of(stage).start {
            0 => String::new(),
            earlier => format!("when {}, ", self.slots.describe(0, &moves[..earlier])),
        }
    }

    /// The last stage as a game of its own. Its strategy is every earlier move, and its leader earns what the stage before does.
    pub fn last_game(&self) -> &Bilevel {
        self.last_game.get_or_init(|| {
            let earlier = 0..self.places_of(self.last()).start;
            let payoffs = self.stage(self.last() - 1).iter().map(|player| player.written.payoff.clone());
            let leader = Written { payoff: Formula::total(payoffs.collect()), constraints: Vec::new() };
            Bilevel::with_units(&self.led_by(&leader, earlier.clone(), &[]), self.units[earlier].to_vec())
        })
    }

    /// The game in which one leader makes the moves in `leading`, and the last stage follows. Other moves are as `given`.
    pub fn led_by(&self, leader: &Written, leading: Range<usize>, given: &[f64]) -> Model {
        let (players, following) = (self.stage(self.last()), self.places_of(self.last()));
        let slot_of = |place: usize| place + leading.len() - following.start;
        let moved = |formula: &Formula| {
            formula.substituted(&|place| match place {
                _ if leading.contains(&place) => Some(Formula::input(place - leading.start)),
                _ if following.contains(&place) => Some(Formula::input(slot_of(place))),
                _ => Some(Formula::number(given[place])),
            })
        };
        let names = [leading.clone(), following.clone()].map(|places| &self.slots.names[places]).concat();
        let slots = Slots { leading: leading.len(), names, ..Slots::default() };
        let wholes =
            |own: &Range<usize>| own.clone().filter(|k| self.whole.contains(k)).map(|k| k - own.start).collect();
        let follower = |(member, player): (usize, &Player)| {
            let (Written { payoff, constraints }, own) = (player.written.map(&moved), &player.own);
            let seat = Seat { own: slot_of(own.start)..slot_of(own.end), first_member: member, ..player.seat.clone() };
            let mut follower = Follower::new(seat, &slots, Vec::new(), &self.bounds[own.clone()], wholes(own), &payoff);
            follower.sense = player.sense;
            constraints.iter().for_each(|(excess, equality)| follower.constrain(&slots, excess, *equality, None));
            for (c, (excess, equality)) in self.shared.iter().enumerate() {
                if excess.inputs().any(|place| own.contains(&place)) {
                    follower.constrain(&slots, &moved(excess), *equality, Some(c));
                }
            }
            follower
        };
        let followers = players.iter().enumerate().map(follower).collect();
        let Written { payoff, constraints } = leader.map(&moved);
        let sides = constraints.iter().map(|(_, equality)| 1 + usize::from(*equality)).sum();
        let relation = |(left, equality): (Formula, bool)| {
            let comparison = if equality { Comparison::Equal } else { Comparison::AtMost };
            Relation { left, comparison, right: Formula::number(0.0) }
        };
        let sizes = players.iter().map(|player| player.own.len());
        let mut layout = Layout::new(sizes, self.bounds[leading.clone()].iter().copied(), sides);
        layout.whole = wholes(&leading);
        let shared = self.shared.iter().map(|(excess, equality)| (moved(excess), *equality)).collect();
        Model::new(layout, slots, (payoff, constraints.into_iter().map(relation).collect()), followers, shared)
    }
}

/// The moves with one of them changed.
pub fn with(moves: &[f64], place: usize, value: f64) -> Vec<f64> {
    let mut changed = moves.to_vec();
    changed[place] = value;
    changed
}
