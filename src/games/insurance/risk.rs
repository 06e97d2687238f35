//! What risk costs a customer, and its global best response in closed form.
//!
//! At log odds u, each unit of uninsured loss is a burden of h(u) = q + γ √(q (1 − q)). The payoff is not concave, but has
//! at most two peaks: no protection, and a root of a quadratic in sinh(u / 2).

/// Over a smaller fall in the log odds, the two peaks differ only by rounding.
const NEGLIGIBLE_DROP: f64 = 1e-9;

/// The chance of an attack, with what follows from it.
#[derive(Clone, Copy)]
pub struct Risk {
    /// q.
    pub chance: f64,
    /// √(q (1 − q)).
    pub deviation: f64,
    aversion: f64,
}

impl Risk {
    pub fn new(log_odds: f64, aversion: f64) -> Self {
        let root = (-log_odds.abs() / 2.0).exp();
        let likelier = 1.0 / (1.0 + root * root);
        let chance = if log_odds > 0.0 { likelier } else { root * root * likelier };
        Self { chance, deviation: root * likelier, aversion }
    }

    /// h.
    pub fn burden(self) -> f64 {
        self.chance + self.aversion * self.deviation
    }

    /// h′.
    pub fn slope(self) -> f64 {
        self.deviation * (self.deviation + self.aversion * (0.5 - self.chance))
    }

    /// h″.
    pub fn curvature(self) -> f64 {
        let (deviation, lean) = (self.deviation, 0.5 - self.chance);
        deviation * (2.0 * deviation * lean + self.aversion * (lean * lean - deviation * deviation))
    }
}

/// A customer with a given cover. Its payoff has at most two peaks: no protection, and
/// just enough to bring the log odds down to `goal`.
pub struct Customer {
    weight: f64,
    aversion: f64,
    /// What lowering the log odds by 1 costs, per unit of uninsured loss.
    price: f64,
    /// The lower root of h′ = `price`; not finite if protection never pays.
    goal: f64,
    burden_at_goal: f64,
    /// Protection pays up to some log odds and not past them. These are the nearest yet seen on either side.
    threshold: (f64, f64),
}

impl Customer {
    pub fn new(exposure: f64, cost: f64, weight: f64, aversion: f64) -> Self {
        // With t = −sinh(u / 2), h′ = (1 + γ t) / (4 (1 + t²)), so h′ = price is a quadratic in t.
        let price = cost / (exposure * weight).abs();
        let root = (aversion + (aversion * aversion + 16.0 * price * (1.0 - 4.0 * price)).sqrt()) / (8.0 * price);
        let goal = -2.0 * root.asinh();
        Self {
            weight,
            aversion,
            price,
            goal,
            burden_at_goal: Risk::new(goal, aversion).burden(),
            threshold: (goal, f64::INFINITY),
        }
    }

    pub fn may_protect(&self) -> bool {
        self.goal.is_finite()
    }

    /// The best protection, where `unprotected` is the log odds with none.
    #[inline(always)]
    pub fn protection(&mut self, unprotected: f64) -> f64 {
        let drop = unprotected - self.goal;
        if !self.may_protect() || drop <= 0.0 {
            return 0.0;
        }
        if unprotected > self.threshold.0 && unprotected < self.threshold.1 {
            self.narrow_threshold(unprotected);
        }
        if unprotected <= self.threshold.0 { drop / self.weight } else { 0.0 }
    }

    #[cold]
    fn narrow_threshold(&mut self, unprotected: f64) {
        let (drop, risk) = (unprotected - self.goal, Risk::new(unprotected, self.aversion));
        // Where the first unit already pays there is one peak, and comparing the two would only compare rounding.
        let pays = risk.slope() >= self.price || risk.burden() - self.burden_at_goal > self.price * drop;
        *(if pays || drop < NEGLIGIBLE_DROP { &mut self.threshold.0 } else { &mut self.threshold.1 }) = unprotected;
    }
}
