//! A quick, seeded fuzz of every parser, from the seeds in `fuzz/`.

use include_dir::{Dir, include_dir};
use stackelberg::{Random, Scenario};

use crate::probes;

/// Compiled in, since a browser has no files.
static SEEDS: Dir = include_dir!("$CARGO_MANIFEST_DIR/fuzz/seeds");
/// A browser runs one test at a time, and so takes a part of the rounds.
const ROUNDS: usize = if cfg!(target_arch = "wasm32") { 300 } else { 3000 };

fn seeds(target: &str) -> Vec<Vec<u8>> {
    let mut seeds: Vec<_> = SEEDS.get_dir(target).unwrap().files().map(|file| file.contents().to_vec()).collect();
    assert!(!seeds.is_empty());
    seeds.sort();
    seeds
}

/// Runs a probe on each seed, and on copies with a few pieces cut, repeated or replaced.
fn fuzz(seeds: &[Vec<u8>], probe: impl Fn(&[u8])) {
    let pieces: Vec<&str> =
        "\"~,~;~\t~\n~\r~ ~{~}~[~]~(~)~\\~/~-~.~0~9~e400~−~ε~\0~99999999999999999999".split('~').collect();
    let mut random = Random::new(1);
    let mut below = |count: usize| (random.uniform() * count as f64) as usize;
    for seed in seeds {
        probe(seed);
        for _ in 0..ROUNDS {
            let mut input = seed.clone();
            for _ in 0..=below(3) {
                let start = below(input.len());
                let end = (start + below(6)).min(input.len());
                let replacement = match below(4) {
                    0 => Vec::new(),
                    1 => input[start..end].repeat(2 + below(3)),
                    2 => vec![below(256) as u8],
                    _ => pieces[below(pieces.len())].into(),
                };
                input.splice(start..end, replacement);
            }
            probe(&input);
        }
    }
}

#[test]
fn gambit_files() {
    fuzz(&seeds("nfg"), |bytes| probes::file(bytes, "game.nfg"));
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn tables() {
    fuzz(&seeds("table"), |bytes| probes::file(bytes, "game.csv"));
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn pasted_cells() {
    fuzz(&seeds("table"), |bytes| probes::block(&String::from_utf8_lossy(bytes)));
}

#[test]
fn workbooks() {
    fuzz(&seeds("workbook"), probes::workbook);
    fuzz(&[crate::workbooks::ods("1\t2\n3\t4")], |bytes| probes::file(bytes, "game.ods"));
}

#[test]
fn scenarios() {
    fuzz(&seeds("scenario"), |bytes| probes::scenario(&String::from_utf8_lossy(bytes)));
}

#[test]
fn links() {
    let mut seeds = seeds("scenario");
    let link = seeds.iter().find_map(|json| Scenario::import(json, "game.json").ok()).unwrap().to_link().unwrap();
    seeds.push(link.into());
    fuzz(&seeds, probes::link);
}
