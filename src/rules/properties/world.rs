//! One account to which random things are done.

use proptest::{prelude::*, sample::select};

use crate::{
    catalog,
    error::Result,
    rules::{
        account::Account,
        auto_renewal,
        book::{Book, Context},
        calendar::{DAY, Instant},
        change,
        configuration::Options,
        effects::Actor,
        funding::{self, Movement},
        lifecycle,
        money::Minor,
        purchase::{self, Prepayment},
        refund,
        renewal::{self, Extension},
        subscription::AutoRenewal,
        term::Term,
        versions::{Catalog, Version},
        words::Renewal,
    },
};

const START: Instant = Instant(1_800_000_000);
/// One plan for each method of proration, with the option that sizes it and that option's step.
const PLANS: [(&str, &str, u32); 3] = [
    ("alibaba-opensearch/share.common", "lcu", 23),
    ("huawei-css/ess.spec-4u8g", "storage", 43),
    ("hosting/vps", "cpus", 1),
];

static CATALOG: std::sync::LazyLock<Catalog> = std::sync::LazyLock::new(|| {
    let hosting = include_str!("../../../examples/hosting.toml").replace("\"EUR\"", "\"CNY\"");
    let mut all = Catalog::default();
    for text in [catalog::preset("alibaba-opensearch").unwrap(), catalog::preset("huawei-css").unwrap(), &hosting] {
        all.add(Version { number: 1, effective_at: Instant(0), product: catalog::parse(text).unwrap() });
    }
    all
});

/// Each names a subscription by its place, which also chooses its plan.
#[derive(Clone, Debug)]
pub enum Action {
    Buy(usize, Option<Term>, u32),
    Renew(usize, Term, Option<u32>),
    Resize(usize, u32),
    Set(usize, Renewal),
    Convert(usize),
    Refund(usize),
    Withdraw(usize),
    Release(usize),
    Gift(usize, u32),
    TopUp(Minor),
    Voucher(Minor, i64),
}

pub fn place() -> impl Strategy<Value = usize> {
    0..6_usize
}

pub fn size() -> impl Strategy<Value = u32> {
    1..9_u32
}

pub fn term() -> impl Strategy<Value = Term> {
    select(&["1m", "1m", "3m", "1y", "2y"]).prop_map(|term| term.parse().unwrap())
}

pub fn prepaid_action() -> impl Strategy<Value = Action> {
    prop_oneof![
        4 => (place(), term(), size()).prop_map(|(place, term, size)| Action::Buy(place, Some(term), size)),
        3 => (place(), term(), proptest::option::of(1..29_u32)).prop_map(|(place, term, day)| Action::Renew(place, term, day)),
        6 => (place(), size()).prop_map(|(place, size)| Action::Resize(place, size)),
        1 => place().prop_map(|place| Action::Set(place, Renewal::Auto)),
        1 => place().prop_map(Action::Refund),
        2 => place().prop_map(Action::Withdraw),
        1 => (place(), 1..40_u32).prop_map(|(place, days)| Action::Gift(place, days)),
        2 => (1..300_000_i64, 1..90_i64).prop_map(|(amount, days)| Action::Voucher(amount, days)),
    ]
}

pub fn any_action() -> impl Strategy<Value = Action> {
    prop_oneof![
        6 => prepaid_action(),
        4 => (place(), size()).prop_map(|(place, size)| Action::Buy(place, None, size)),
        2 => (1..60_000_i64).prop_map(Action::TopUp),
        1 => place().prop_map(|place| Action::Set(place, Renewal::Payg)),
        1 => place().prop_map(Action::Convert),
        1 => place().prop_map(Action::Release),
    ]
}

/// Its book is never saved, so its effects are its whole history.
#[derive(Clone)]
pub struct World {
    pub book: Book,
    pub now: Instant,
    actor: Actor,
}

impl World {
    pub fn new(balance: Minor) -> Self {
        let book =
            Book { has_all_hourly: true, ..Book::new(Account::new("acme".into(), "CNY".parse().unwrap(), START)) };
        let mut world = Self { book, now: START, actor: "test".into() };
        world.act(&Action::TopUp(balance)).unwrap();
        world
    }

    /// Lets time pass unwatched, and then catches up in slices of a few steps.
    pub fn outage(&mut self, seconds: i64) {
        self.now = self.now.plus(seconds);
        let context = Context { catalog: &CATALOG, now: self.now, attended_since: self.now, actor: &self.actor };
        while self.book.is_behind(&context) {
            self.book.advance(&context, 7).unwrap();
        }
    }

    pub fn funds(&self) -> Minor {
        self.book.account.balance + self.book.account.voucher_balance(self.now)
    }

    pub fn size_of(&self, place: usize) -> Option<u32> {
        let (_, option, step) = PLANS[place % 3];
        Some(self.book.subscription(&place.to_string()).ok()?.configuration.options[option].parse::<u32>().ok()? / step)
    }

    pub fn act(&mut self, action: &Action) -> Result<()> {
        let (book, now) = (&mut self.book, self.now);
        let context = &Context { catalog: &CATALOG, now, attended_since: now, actor: &self.actor };
        let plan = |place: usize| PLANS[place % 3].0;
        let sized = |place: usize, size: u32| {
            Options::from([(PLANS[place % 3].1.into(), (PLANS[place % 3].2 * size).to_string())])
        };
        let prepayment = |term| Prepayment { term, auto_renew: false };
        match *action {
            Action::Buy(place, ..) if book.subscription(&place.to_string()).is_ok() => Ok(()),
            Action::Buy(place, term, size) => {
                let (id, options) = (place.to_string(), sized(place, size));
                let bought = book
                    .act(context, |desk| purchase::buy(desk, &id, plan(place), &options, term.map(prepayment), &[]));
                bought.map(|subscription| book.add(subscription))
            }
            Action::Renew(place, term, day) => {
                let extension =
                    Extension { term, align_day: day.map(|day| day.to_string().parse().unwrap()), common_date: None };
                book.act_on(context, &place.to_string(), |desk, held| renewal::renew(desk, held, extension))
            }
            Action::Resize(place, size) => book.act_on(context, &place.to_string(), |desk, held| {
                change::request(desk, held, plan(place), &sized(place, size), &[]).map(drop)
            }),
            Action::Set(place, renewal) => book.act_on(context, &place.to_string(), |desk, held| {
                auto_renewal::configure(desk, held, renewal, AutoRenewal::default())
            }),
            Action::Convert(place) => book.act_on(context, &place.to_string(), |desk, held| {
                purchase::convert(desk, held, prepayment(Term::MONTH))
            }),
            Action::Refund(place) => {
                book.act_on(context, &place.to_string(), |desk, held| refund::refund(desk, held, None))
            }
            Action::Withdraw(place) => {
                book.act_on(context, &place.to_string(), |desk, held| refund::withdraw_renewals(desk, held, None))
            }
            Action::Release(place) => book.act_on(context, &place.to_string(), lifecycle::release_by_hand),
            Action::Gift(place, days) => {
                book.act_on(context, &place.to_string(), |desk, held| renewal::grant_days(desk, held, days, None))
            }
            Action::TopUp(amount) => {
                book.act(context, |desk| funding::move_money(desk, Movement::Topup { reference: None }, amount))
            }
            Action::Voucher(amount, days) => {
                book.act(context, |desk| funding::grant_voucher(desk, amount, now.plus(days * DAY), None).map(drop))
            }
        }
    }
}
