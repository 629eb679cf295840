//! `renew` and `renewal`, for one subscription or any number.

use std::path::PathBuf;

use clap::{Args, Subcommand, builder::PossibleValuesParser};
use serde::Serialize;

use super::{
    flags::{FileFlags, FilterFlags, MoneyFlags, SafeguardFlags},
    terminal::Terminal,
    text,
};
use crate::{
    engine::batch::{failed, summary},
    error::{Error, ErrorCode, Result, refuse},
    files,
    model::{Batch, BatchRenewal, Renewal, RenewalSetting, Safeguards, SubscriptionFilter},
};

#[derive(Subcommand)]
pub enum Command {
    /// Renew subscriptions now: by id, from a file of ids, or by the filters of `list`
    #[command(
        after_help = "Examples:\n  renewd renew app search --term 1y\n  renewd renew --account acme --expiring-within 30 --term 1m --align-day 1 --dry-run\n  renewd renew --file ids.xlsx --term 3m --common-date --atomic --key march"
    )]
    Renew {
        /// Such as 1m or 1y
        #[arg(long)]
        term: String,
        /// After the term, go on to the first expiry date on this day of the month
        #[arg(long, value_name = "1..28|last")]
        align_day: Option<String>,
        /// Bring them all to the latest of their new expiry dates
        #[arg(long)]
        common_date: bool,
        /// Renew all or none
        #[arg(long)]
        atomic: bool,
        /// Leave it to a worker as a durable batch; see `renewd batch`
        #[arg(long)]
        background: bool,
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        safeguards: MoneyFlags,
    },
    /// Set what happens when the period ends
    #[command(
        after_help = "Examples:\n  renewd renewal auto app search --term 3m --times 4\n  renewd renewal payg --account acme --product huawei-css\n  renewd renewal manual search      also calls off a switch to pay-as-you-go"
    )]
    Renewal {
        /// none lets it lapse without reminders; payg switches to pay-as-you-go
        #[arg(value_parser = PossibleValuesParser::new(Renewal::ALL.iter().map(|renewal| renewal.as_str())))]
        setting: String,
        /// The term that auto-renewal buys
        #[arg(long)]
        term: Option<String>,
        /// Stop after this many renewals, 1 to 1000
        #[arg(long, value_name = "N")]
        times: Option<u32>,
        /// Start trying this many days before the expiry date, 1 to 27
        #[arg(long, value_name = "N")]
        days_before: Option<u32>,
        #[command(flatten)]
        selection: Selection,
        #[command(flatten)]
        safeguards: SafeguardFlags,
    },
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("which").required(true).multiple(true).args([
    "ids", "file", "all", "account", "product", "plan", "project", "mode", "status", "renewal", "expiring_within", "search", "failing",
]))]
pub struct Selection {
    #[arg(value_name = "ID")]
    ids: Vec<String>,
    /// A list of ids: one a line, or a table with a subscription column
    #[arg(long, alias = "ids-file")]
    file: Option<PathBuf>,
    /// Every prepaid subscription that is not released
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    filter: FilterFlags,
    #[command(flatten)]
    hints: FileFlags,
}

impl Selection {
    fn resolve(self) -> Result<(Vec<String>, Option<SubscriptionFilter>)> {
        let (mut ids, filter) = (self.ids, SubscriptionFilter::from(self.filter));
        if let Some(file) = &self.file {
            ids.extend(files::read_ids(file, &self.hints.into())?);
            if ids.is_empty() {
                refuse!(InvalidArgument, "{} holds no ids; list one on each line", file.display());
            }
        }
        Ok((ids, Some(filter).filter(|filter| self.all || *filter != SubscriptionFilter::default())))
    }
}

impl Command {
    pub async fn run(self, terminal: &Terminal) -> Result<()> {
        let engine = terminal.engine().await?;
        match self {
            Self::Renew { term, align_day, common_date, atomic, background, selection, safeguards } => {
                let ((ids, filter), safeguards) = (selection.resolve()?, safeguards.into());
                let request = || -> Result<_> {
                    let (term, align_day) = (term.parse()?, align_day.map(|day| day.parse()).transpose()?);
                    Ok(BatchRenewal { ids: ids.clone(), filter, term, align_day, common_date, atomic })
                };
                if background {
                    let submitted = engine.submit_renewal(&request()?, &safeguards).await?;
                    return super::batches::report(terminal, &submitted, &safeguards);
                }
                let answer = async { engine.renew(&request()?, &safeguards).await };
                report(terminal, answer.await, &ids, &safeguards)
            }
            Self::Renewal { setting, term, times, days_before, selection, safeguards } => {
                let ((ids, filter), safeguards) = (selection.resolve()?, safeguards.into());
                let answer = async {
                    let (renewal, term) = (setting.parse()?, term.map(|term| term.parse()).transpose()?);
                    engine
                        .set_renewal(
                            &RenewalSetting { ids: ids.clone(), filter, renewal, term, times, days_before },
                            &safeguards,
                        )
                        .await
                };
                report(terminal, answer.await, &ids, &safeguards)
            }
        }
    }
}

fn report(terminal: &Terminal, answer: Result<Batch>, ids: &[String], safeguards: &Safeguards) -> Result<()> {
    /// A bad value refuses the whole command. It is put on each item too, for scripts that read only those.
    #[derive(Serialize)]
    struct RefusedWhole {
        error: Error,
        #[serde(flatten)]
        batch: Batch,
    }
    terminal.fail_if(answer.as_ref().is_ok_and(|batch| batch.failed > 0) || answer.is_err());
    match answer {
        Err(error) if terminal.json && error.code == ErrorCode::InvalidArgument => {
            let batch = summary(ids.iter().map(|id| failed(id, error.clone())).collect());
            terminal.print(&RefusedWhole { error, batch }, |_| String::new())
        }
        answer => {
            let batch = answer?;
            let printed = if terminal.json {
                print_json(terminal, &batch)
            } else {
                terminal.print_done(&batch, safeguards, text::batch)
            };
            // The process is about to end, and freeing a large batch item by item would take as long as printing it.
            std::mem::forget(batch);
            printed
        }
    }
}

/// A large batch takes long to write out, so every other part of it is made on a second thread.
fn print_json(terminal: &Terminal, batch: &Batch) -> Result<()> {
    const PART: usize = 500;
    let Batch { renewed, succeeded, failed, totals, items } = batch;
    let totals = to_json(totals)?;
    let counts =
        format!(r#"{{"renewed":{renewed},"succeeded":{succeeded},"failed":{failed},"totals":{totals},"items":["#);
    terminal.write(counts.as_bytes())?;
    let print = |part: String, is_first: bool| {
        terminal.write(if is_first { b"" } else { b"," })?;
        terminal.write(&part.as_bytes()[1..part.len() - 1])
    };
    for (index, pair) in items.chunks(2 * PART).enumerate() {
        let (first, second) = pair.split_at(PART.min(pair.len()));
        std::thread::scope(|scope| {
            let second = (!second.is_empty()).then(|| scope.spawn(move || to_json(&second)));
            print(to_json(&first)?, index == 0)?;
            second.map_or(Ok(()), |second| {
                print(second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?, false)
            })
        })?;
    }
    terminal.write(b"]}\n")
}

fn to_json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(value).map_err(std::io::Error::from)?)
}
