//! The sizes past which input is refused at once. A later release may raise them.

/// Bytes in a file or a scenario's JSON.
pub const FILE_BYTES: usize = 64 << 20;
/// Bytes of JSON that a link may expand to.
pub const LINK_BYTES: usize = 4 << 20;
/// Payoffs in a normal-form game, over all followers.
pub const PAYOFF_ENTRIES: usize = 4_000_000;
/// Followers in a normal-form game.
pub const MATRIX_FOLLOWERS: usize = 16;
/// Actions in a normal-form game, over all followers.
pub const TOTAL_ACTIONS: usize = 3_000;
/// The leader's actions in a selection game.
pub const LEADER_ACTIONS: usize = 50;
/// Payoffs in a selection game, over all of the leader's actions.
pub const SELECTION_ENTRIES: usize = 200_000;
/// Each player's actions in a commitment game.
pub const COMMITMENT_ACTIONS: usize = 200;
/// Targets in a security game or a coverage game.
pub const TARGETS: usize = 10_000;
/// Attacker types in a coverage game.
pub const ATTACKER_TYPES: usize = 12;
/// A coverage game's targets times its types, where it needs linear programs.
pub const TARGETS_BY_TYPES: usize = 300;
/// Defenders in a security game.
pub const DEFENDERS: usize = 50;
/// The lengths of all defenders' lists of targets, added up.
pub const PATROLLED_TARGETS: usize = 50_000;
/// The size of a security game's deterrence and of each attractiveness, which are exponents.
pub const EXPONENT: f64 = 200.0;
/// Customers in an insurance game.
pub const CUSTOMERS: usize = 500;
/// The size of any number.
pub const MAGNITUDE: f64 = crate::game::MAX_MAGNITUDE;
/// Characters in a payoff written as text.
pub const PAYOFF_CHARS: usize = 100;
/// Characters in a name.
pub const NAME_CHARS: usize = 200;
/// Characters in a title.
pub const TITLE_CHARS: usize = 500;
/// Characters in a teacher's prompt.
pub const PROMPT_CHARS: usize = 5_000;
/// Questions in a problem set.
pub const QUESTIONS: usize = 50;
/// Hand-ins that are marked at once.
pub const HAND_INS: usize = 5_000;
