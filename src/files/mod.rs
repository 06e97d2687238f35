//! Games from files and pasted tables, and back.

mod class;
mod decode;
mod dialogue;
mod draft;
mod latex;
mod nfg;
mod page;
mod payoff;
mod table;
mod workbook;

use crate::games::AnyGame;
use crate::games::subsidy::SubsidyGame;
use crate::input::limits::FILE_BYTES;
use crate::input::number::Parameters;
use crate::{Error, Result, Scenario, Within};
pub(crate) use class::read_class;
use dialogue::Dialogue;
#[doc(hidden)]
pub use dialogue::{Answers, Layout, Question, Reading};
pub use latex::{LatexTable, to_latex};
pub use payoff::Payoff;
pub use table::{Block, BlockOptions, Holds, parse_block, read_pasted, to_csv};

impl Scenario {
    /// Reads a scenario's JSON, a saved page, a Gambit `.nfg` file, a workbook, or a table in any notation that `docs/files.md` lists.
    /// A normal-form game becomes a subsidy game with rationality 1 and budget 1.
    ///
    /// The content decides the format. The name only picks the refusal for content that fits none.
    ///
    /// ```
    /// let table = ",Stag,Hare\nStag,\"4, 4\",\"0, 3\"\nHare,\"3, 0\",\"7/3, 7/3\"\n";
    /// let scenario = stackelberg::Scenario::import(table.as_bytes(), "hunt.csv")?;
    /// assert!(scenario.to_nfg(None)?.contains("7/3 7/3"));
    /// # Ok::<(), stackelberg::Error>(())
    /// ```
    pub fn import(bytes: &[u8], file_name: &str) -> Result<Self> {
        read_game(bytes, file_name, &Dialogue::default()).map(|(scenario, _)| scenario)
    }

    /// A subsidy game as a Gambit `.nfg` file, with the subsidies in `strategy` added exactly.
    pub fn to_nfg(&self, strategy: Option<&[f64]>) -> Result<String> {
        let game = self.subsidy()?;
        if let Some(strategy) = strategy {
            self.game()?.layout().check_strategy(strategy).within("strategy")?;
        }
        nfg::write(self.title.as_deref(), game, strategy)
    }

    /// A subsidy game as one row per profile, which [`Self::import`] reads back.
    #[doc(hidden)]
    pub fn to_csv(&self) -> Result<String> {
        Ok(table::write(self.title.as_deref(), self.subsidy()?))
    }

    fn subsidy(&self) -> Result<&SubsidyGame> {
        match &self.game {
            AnyGame::Subsidy(game) => Ok(game),
            _ => Err(Error::new("game.kind", "must be \"subsidy\" to be saved as a table of payoffs")),
        }
    }
}

/// As [`Scenario::import`], but says how the file was read, or asks.
#[doc(hidden)]
pub fn read_file(bytes: &[u8], file_name: &str, answers: &Answers) -> Result<Reading<Scenario>> {
    let dialogue = Dialogue::with(answers);
    let read = read_game(bytes, file_name, &dialogue);
    dialogue.into_reading(read)
}

fn read_game(bytes: &[u8], file_name: &str, dialogue: &Dialogue) -> Result<(Scenario, Layout)> {
    check_size(bytes.len())?;
    let context = table::Context { parameters: &Parameters::new(), prefer: None, is_pasted: false, dialogue };
    if workbook::is_archive(bytes) {
        return workbook::read(bytes, &context)?.scenario();
    }
    let text = decode::text(bytes)?;
    let text = decode::unwrapped(&text);
    if text.trim().is_empty() {
        return Err(Error::plain("the file is empty"));
    }
    if page::is_web_page(text) {
        if let Some(json) = page::scenario_in(text) {
            return Ok((Scenario::from_json(json)?, Layout::Scenario));
        }
        return Err(Error::plain("the file is a web page; open it in a browser, or copy its table and paste that"));
    }
    let read = |format| match format {
        Format::Json => Ok((Scenario::from_json(text)?, Layout::Scenario)),
        Format::Nfg => Ok((nfg::read(text)?, Layout::Gambit)),
    };
    Format::marked_in(text).map_or_else(
        || {
            table::read(text, &context).and_then(table::Table::scenario).or_else(|refusal| {
                let named = Format::named_by(file_name).filter(|_| dialogue.question_behind(&refusal).is_none());
                named.map_or(Err(refusal), read)
            })
        },
        read,
    )
}

pub(crate) fn check_size(bytes: usize) -> Result<()> {
    if bytes > FILE_BYTES {
        return Err(Error::plain(format!("the file is too large: the limit is {} MB", FILE_BYTES >> 20)));
    }
    Ok(())
}

/// The formats that announce themselves. Anything else is taken for a table.
enum Format {
    Json,
    Nfg,
}

impl Format {
    fn marked_in(text: &str) -> Option<Self> {
        let text = text.trim_start();
        let opens =
            |mark: &str, next: &[char]| text.strip_prefix(mark).is_some_and(|rest| rest.trim_start().starts_with(next));
        if opens("NFG", &['1']) || opens("EFG", &['2']) {
            return Some(Self::Nfg);
        }
        // A scenario that follows a comment must not pass for a listing of its payoffs, which would lose all else in it.
        let has_key = |key: &str| text.split(key).skip(1).any(|rest| rest.trim_start().starts_with(':'));
        let is_scenario = has_key("\"version\"") && has_key("\"game\"");
        (opens("{", &['"', '}', '\'', '“']) || opens("[", &['{']) || is_scenario).then_some(Self::Json)
    }

    fn named_by(file_name: &str) -> Option<Self> {
        match &*file_name.rsplit_once('.')?.1.to_ascii_lowercase() {
            "json" => Some(Self::Json),
            "nfg" => Some(Self::Nfg),
            _ => None,
        }
    }
}
