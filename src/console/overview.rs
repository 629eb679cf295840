//! The first page: what needs action today, and what the next 90 days hold.

use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

use chrono::NaiveDate;
use rust_decimal::Decimal;
use tokio::sync::Mutex;

use super::{
    Console,
    chart::{Chart, Column},
    jobs::Health,
    prelude::*,
};
use crate::engine::glance::{Count, Expiries};

const DAYS: u32 = 90;
/// How far ahead a shortage of funds calls for action now.
const SOON_DAYS: u32 = 30;
const ROWS: usize = 6;
/// Of each kind, this many are read to find the most urgent.
const CANDIDATES: u32 = 300;
const FORECAST_WORK: u64 = 50_000;
/// Up to this many accounts, the forecast is made anew as soon as anything has happened.
const FEW_ACCOUNTS: u64 = 200;
const KEPT_FOR: Duration = Duration::from_secs(60);

#[derive(Template)]
#[template(path = "overview.html")]
struct Overview<'a> {
    ui: &'a Ui,
    is_empty: bool,
    failing: Listing,
    lapsing: Listing,
    approvals: Count,
    health: Option<Health>,
    ahead: &'a Ahead,
    chart: Chart,
    /// What the expected renewals come to in each currency.
    expected: BTreeMap<&'a str, Decimal>,
}

/// The most urgent subscriptions of one kind, and how many there are.
struct Listing {
    first: Vec<Subscription>,
    count: Count,
    /// Whether more urgent ones may be among those not read.
    is_sample: bool,
}

/// The figures that take a forecast.
pub struct Ahead {
    soon: Outlook,
    quarter: Outlook,
    expiries: Expiries,
    made_at: Instant,
    latest_event: i64,
}

/// The seller's latest [`Ahead`].
#[derive(Default)]
pub struct Forecasts(Mutex<Option<Arc<Ahead>>>);

pub async fn show(State(console): State<Console>, visit: Visit) -> Answer {
    let (engine, ui, all) = (visit.engine(Permission::Read)?, &visit.ui, SubscriptionFilter::default);
    let with_status = |status| SubscriptionFilter { status: Some(status), ..all() };
    let failing = [SubscriptionFilter { failing: true, ..all() }];
    let lapsing = [with_status(Status::Grace), with_status(Status::Frozen)];
    let ahead = console.forecasts.get(&engine, ui).await?;
    let mut expected = BTreeMap::<&str, Decimal>::new();
    for day in &ahead.quarter.renewals {
        let total = expected.entry(&day.currency).or_default();
        *total = total.saturating_add(day.amount);
    }
    let overview = Overview {
        ui,
        is_empty: engine.count_roughly(&all()).await?.at_least == 0,
        failing: listing(&engine, &failing, |held| held.expires_at).await?,
        lapsing: listing(&engine, &lapsing, |held| held.freeze_at.or(held.release_at)).await?,
        approvals: engine.count_roughly(&SubscriptionFilter { awaiting_approval: true, ..all() }).await?,
        health: if ui.may(Permission::Inspect) { Some(Health::of(&visit).await?) } else { None },
        chart: chart(ui, &ahead),
        ahead: &ahead,
        expected,
    };
    page(&overview)
}

async fn listing(
    engine: &Engine,
    filters: &[SubscriptionFilter],
    deadline: fn(&Subscription) -> Option<Time>,
) -> Result<Listing> {
    let mut listing = Listing { first: Vec::new(), count: Count { at_least: 0, exact: true }, is_sample: false };
    for filter in filters {
        let page = engine.subscriptions(filter, SubscriptionOrder::Id, &Paging::new(CANDIDATES, None)).await?;
        let count = engine.count_roughly(filter).await?;
        listing.count =
            Count { at_least: listing.count.at_least + count.at_least, exact: listing.count.exact && count.exact };
        listing.is_sample |= page.next_cursor.is_some();
        listing.first.extend(page.items);
    }
    listing.first.sort_by_key(|held| (deadline(held).is_none(), deadline(held)));
    listing.first.truncate(ROWS);
    Ok(listing)
}

impl Forecasts {
    async fn get(&self, engine: &Engine, ui: &Ui) -> Result<Arc<Ahead>> {
        if ui.is_customer() {
            return Ahead::make(engine).await.map(Arc::new);
        }
        // Held throughout, so that visitors who come together wait for one forecast instead of each making one.
        let mut kept = self.0.lock().await;
        let clock_moved = |ahead: &Ahead| ui.sandbox && ahead.soon.from != ui.now;
        match kept.as_ref().filter(|ahead| ahead.made_at.elapsed() < KEPT_FOR && !clock_moved(ahead)) {
            Some(ahead) if ahead.is_kept(ui) || ahead.latest_event == engine.latest_event().await? => Ok(ahead.clone()),
            _ => Ok(kept.insert(Arc::new(Ahead::make(engine).await?)).clone()),
        }
    }
}

impl Overview<'_> {
    fn at_risk(&self) -> Count {
        Count { at_least: self.ahead.soon.accounts_at_risk, exact: self.ahead.soon.complete }
    }
}

impl Ahead {
    async fn make(engine: &Engine) -> Result<Self> {
        let latest_event = engine.latest_event().await?;
        let bounded = ForecastQuery { limit: Some(ROWS as u32), max_work: Some(FORECAST_WORK), ..Default::default() };
        let [soon, quarter] = [SOON_DAYS, DAYS].map(|days| ForecastQuery { days: Some(days), ..bounded.clone() });
        let (soon, quarter, expiries) =
            tokio::try_join!(engine.outlook(&soon), engine.outlook(&quarter), engine.expiries(DAYS))?;
        Ok(Self { soon, quarter, expiries, made_at: Instant::now(), latest_event })
    }

    fn is_complete(&self) -> bool {
        self.quarter.complete && self.expiries.complete
    }

    fn is_kept(&self, ui: &Ui) -> bool {
        !ui.is_customer() && (self.quarter.accounts > FEW_ACCOUNTS || !self.is_complete())
    }
}

fn chart(ui: &Ui, ahead: &Ahead) -> Chart {
    let column = |date: NaiveDate| {
        let renewals = || ahead.quarter.renewals.iter().filter(move |day| day.date == date);
        let covered: u64 = renewals().map(|day| day.covered_count).sum();
        let short = renewals().map(|day| day.count).sum::<u64>().saturating_sub(covered);
        let expiring = ahead.expiries.by_date.get(&date).copied().unwrap_or(0);
        Column { label: date.format("%m-%d").to_string(), values: [covered, short, expiring].map(Decimal::from).into() }
    };
    let columns: Vec<Column> = ui.now.date_naive().iter_days().take(DAYS as usize + 1).map(column).collect();
    let legend = [
        ui.say("Auto-renewals with funds", "自动续费（余额充足）"),
        ui.say("Auto-renewals short of funds", "自动续费（余额不足）"),
        ui.say("Expiries without auto-renewal", "到期（未开通自动续费）"),
    ];
    let description = ui.say("Expiries and expected renewals by day", "每日到期与预计续费数量");
    Chart::bars(description, legend.map(str::to_owned).into(), &columns, "")
}
