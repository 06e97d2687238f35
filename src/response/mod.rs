//! One typed follower's best replies, their ties and their proof, with everyone else's choices fixed.

mod asymptote;
mod best_response;
mod edges;
mod integer_program;
mod maxima;
mod maximiser;
mod multistart;
mod proof;
mod replies;
mod whole_numbers;

pub use maxima::tie_width;
pub use proof::Boxes;
pub use replies::{Deviation, Replies};
