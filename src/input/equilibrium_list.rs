//! A matrix game's equilibria, written as exact fractions.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::{Tensor, normal_form};
use crate::Result;
use crate::equilibrium::exact::Listing;

/// More would not be read.
const MOST_WRITTEN: usize = 200;

#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct EquilibriumList {
    /// The first of them, pure ones first: each follower's chance of each action, in lowest terms.
    pub profiles: Vec<Vec<Vec<String>>>,
    /// How many were found.
    pub count: usize,
    /// Whether every extreme equilibrium was found.
    pub complete: bool,
    /// Whether two of `profiles` differ in one follower's mix alone, which for two followers makes all between them equilibria.
    pub segments: bool,
}

pub fn list_equilibria(payoffs: &Tensor, parameters: &BTreeMap<String, f64>) -> Result<EquilibriumList> {
    Ok(write(&normal_form::list(payoffs, parameters, true)?))
}

pub fn write(listing: &Listing) -> EquilibriumList {
    let profiles: Vec<Vec<Vec<String>>> = (listing.profiles.iter().take(MOST_WRITTEN))
        .map(|profile| {
            profile.iter().map(|mix| mix.iter().map(|chance| chance.reduced().to_string()).collect()).collect()
        })
        .collect();
    let repeats = |follower: usize| {
        let mut seen = BTreeSet::new();
        !profiles.iter().all(|profile| seen.insert(&profile[follower]))
    };
    let segments = profiles.first().is_some_and(|profile| profile.len() == 2) && (repeats(0) || repeats(1));
    EquilibriumList { count: listing.profiles.len(), complete: listing.complete, segments, profiles }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list(payoffs: &str) -> EquilibriumList {
        list_equilibria(&Tensor::from_json(payoffs).unwrap(), &BTreeMap::from([("V".into(), 0.3)])).unwrap()
    }

    #[test]
    fn a_mixed_equilibrium_is_exact_and_in_lowest_terms() {
        let found = list(r#"[[["V", 0], [0, 0.2]], [[2, 0], [0, 6]]]"#);
        assert_eq!(
            found.profiles,
            [[["1", "0"], ["1", "0"]], [["0", "1"], ["0", "1"]], [["3/4", "1/4"], ["2/5", "3/5"]]]
        );
        assert!(found.complete && !found.segments);
    }

    #[test]
    fn a_tie_gives_a_segment() {
        let found = list("[[[1, 1], [0, 0]], [[2, 2], [0, 1]]]");
        assert_eq!((found.count, found.segments), (2, true));
    }

    #[test]
    fn a_long_list_is_cut_but_counted() {
        let zeros = format!("{:?}", vec![vec![vec![0; 20]; 20]; 2]);
        let found = list(&zeros);
        assert_eq!((found.profiles.len(), found.count, found.complete), (MOST_WRITTEN, 400, false));
    }
}
