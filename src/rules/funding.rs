//! Money that enters or leaves an account without an order: top-ups, adjustments, payouts and vouchers.

use super::{
    account::{Voucher, add_voucher},
    calendar::Instant,
    desk::Desk,
    effects::{Details, Posting},
    money::{MAX_BALANCE, Minor},
    words::{EventType, Ledger, PostingKind},
};
use crate::error::{Result, refuse};

/// Unspent vouchers on one account. All of them together stay within [`MAX_BALANCE`].
const MAX_VOUCHERS: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub enum Movement<'a> {
    Opening,
    Topup {
        reference: Option<&'a str>,
    },
    /// Either way, by the amount's sign.
    Adjustment {
        reason: &'a str,
    },
    Payout {
        reason: &'a str,
    },
}

pub fn move_money(desk: &mut Desk, movement: Movement, amount: Minor) -> Result<()> {
    let (kind, other_book, credit, reference, reason) = match movement {
        Movement::Opening => (PostingKind::Opening, Ledger::Opening, amount, None, None),
        Movement::Topup { reference } => (PostingKind::Topup, Ledger::Cash, amount, reference, None),
        Movement::Adjustment { reason } => (PostingKind::Adjustment, Ledger::Adjustment, amount, None, Some(reason)),
        Movement::Payout { reason } => (PostingKind::Payout, Ledger::Cash, -amount, None, Some(reason)),
    };
    let (id, currency) = (&desk.account.id, desk.account.currency);
    if amount == 0 || (amount < 0 && kind != PostingKind::Adjustment) {
        refuse!(InvalidArgument, "{} cannot be used here; give an amount above zero", currency.spell(amount));
    }
    let balance = desk.account.balance.saturating_add(credit);
    if credit < 0 && balance < 0 {
        let held = currency.spell(desk.account.balance);
        refuse!(
            InsufficientFunds,
            "account {id} holds {held}, and only hourly bills take it below zero; take out less"
        );
    }
    if balance > MAX_BALANCE {
        refuse!(InvalidArgument, "a balance is at most {}; give a smaller amount", currency.spell(MAX_BALANCE));
    }
    let posting = desk.posting(kind, other_book, Ledger::Balance, credit);
    desk.post(Posting { reference: reference.map(str::to_owned), reason: reason.map(str::to_owned), ..posting });
    let event = if credit > 0 { EventType::AccountCredited } else { EventType::AccountDebited };
    let (balance, reason) = (Some(currency.show(balance)), reason.or(Some(kind.as_str())));
    desk.announce_account(event, &Details { balance, reason, ..desk.about_amount(credit.abs()) });
    Ok(())
}

pub fn grant_voucher(desk: &mut Desk, amount: Minor, expires_at: Instant, product: Option<&str>) -> Result<Voucher> {
    let (id, currency) = (&desk.account.id, desk.account.currency);
    if amount <= 0 {
        refuse!(InvalidArgument, "a voucher of {} is worth nothing; give an amount above zero", currency.spell(amount));
    }
    if expires_at <= desk.at {
        refuse!(
            InvalidArgument,
            "the voucher would be expired already; give a time after {}",
            desk.at.utc().to_rfc3339()
        );
    }
    if let Some(product) = product {
        super::purchase::check_currency(desk, &desk.catalog.in_force(product, desk.at)?.product)?;
    }
    if desk.account.vouchers.len() >= MAX_VOUCHERS || desk.account.voucher_balance(desk.at) + amount > MAX_BALANCE {
        let most = currency.spell(MAX_BALANCE);
        refuse!(
            InvalidArgument,
            "account {id} may hold {MAX_VOUCHERS} vouchers, worth {most}; wait until some are spent"
        );
    }
    desk.account.vouchers_granted += 1;
    let number = desk.account.vouchers_granted;
    let voucher = Voucher { number, amount, granted_at: desk.at, expires_at, product: product.map(str::to_owned) };
    add_voucher(&mut desk.account.vouchers, voucher.clone());
    desk.effects.vouchers.push(voucher.clone());
    post_voucher(desk, &voucher, PostingKind::VoucherGrant, amount, EventType::VoucherGranted);
    Ok(voucher)
}

/// Writes off what is left of vouchers that can no longer pay for anything.
pub fn lapse_vouchers(desk: &mut Desk) {
    let lapsed = desk.account.vouchers.partition_point(|voucher| voucher.lapses_at() <= desk.at);
    for voucher in desk.account.vouchers.drain(..lapsed).collect::<Vec<_>>() {
        post_voucher(desk, &voucher, PostingKind::VoucherLapse, -voucher.amount, EventType::VoucherLapsed);
    }
}

fn post_voucher(desk: &mut Desk, voucher: &Voucher, kind: PostingKind, credit: Minor, event: EventType) {
    let (number, expires_at) = (Some(voucher.number), Some(voucher.expires_at.utc()));
    let posting = desk.posting(kind, Ledger::Promotion, Ledger::Voucher, credit);
    desk.post(Posting { voucher: number, ..posting });
    desk.announce_account(event, &Details { voucher: number, expires_at, ..desk.about_amount(voucher.amount) });
}
