//! What branch and bound is given. Columns should be of about 1, or whole numbers.

use crate::numerics::polynomial::Quadratic;

/// A value near 0 counts as this share of its scale.
const LEAST_STAKE: f64 = 1e-2;

#[derive(Clone, Default)]
pub struct Program {
    pub bounds: Vec<(f64, f64)>,
    /// The columns that are whole numbers.
    pub whole: Vec<usize>,
    pub constraints: Vec<Constraint>,
    /// Affine functions that are both at most 0, and of which one is 0.
    pub pairs: Vec<[Quadratic; 2]>,
}

impl Program {
    /// Returns the new column.
    pub fn add_column(&mut self, bounds: (f64, f64)) -> usize {
        self.bounds.push(bounds);
        self.bounds.len() - 1
    }
}

/// How a function compares with 0.
#[derive(Clone, Debug)]
pub enum Constraint {
    AtMost(Quadratic),
    Equal(Quadratic),
    /// Points keep a margin from its edge, and bounds hold right up to it.
    Below(Quadratic),
}

impl Constraint {
    pub fn new(excess: Quadratic, equality: bool) -> Self {
        if equality { Self::Equal(excess) } else { Self::AtMost(excess) }
    }

    pub fn excess(&self) -> &Quadratic {
        let (Self::AtMost(excess) | Self::Equal(excess) | Self::Below(excess)) = self;
        excess
    }

    pub fn is_equation(&self) -> bool {
        matches!(self, Self::Equal(_))
    }

    /// The same comparison, of another function.
    pub fn map(&self, change: impl FnOnce(&Quadratic) -> Quadratic) -> Self {
        match self {
            Self::AtMost(excess) => Self::AtMost(change(excess)),
            Self::Equal(excess) => Self::Equal(change(excess)),
            Self::Below(excess) => Self::Below(change(excess)),
        }
    }

    /// The functions that it keeps at or below 0.
    pub fn sides(&self) -> impl Iterator<Item = Quadratic> + use<> {
        let opposite = self.is_equation().then(|| self.excess().negated());
        [self.excess().clone()].into_iter().chain(opposite)
    }
}

/// What is maximised.
#[derive(Clone)]
pub struct Goal {
    pub objective: Quadratic,
    /// Other functions that equal it wherever the program's pairs and equations hold.
    pub rewritings: Vec<Quadratic>,
    /// A change in it that matters, where it is near 0.
    pub scale: f64,
}

impl Goal {
    pub fn new(objective: Quadratic) -> Self {
        Self { scale: objective.steepest(), objective, rewritings: Vec::new() }
    }

    /// The objective, and then its rewritings.
    pub fn forms(&self) -> impl Iterator<Item = &Quadratic> {
        [&self.objective].into_iter().chain(&self.rewritings)
    }
}

/// What a gap above a value is measured beside.
pub fn stake(value: f64, scale: f64) -> f64 {
    value.abs().max(LEAST_STAKE * scale)
}
