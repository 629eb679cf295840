//! The fixed words of the JSON and the database.

/// Declares an enum whose variants are written as the given words everywhere.
// A word is a `tt` because utoipa does not see the rename in a `literal`, and would document the variant's name.
macro_rules! words {
    ($(#[$about:meta])* $name:ident, $noun:literal { $($(#[$note:meta])* $variant:ident = $word:tt,)+ }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
        #[non_exhaustive]
        pub enum $name { $($(#[$note])* #[serde(rename = $word)] $variant,)+ }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $word,)+ }
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> $crate::error::Result<Self> {
                Self::ALL.iter().copied().find(|word| word.as_str() == text).ok_or_else(|| {
                    let (text, known) = ($crate::error::quoted(text), [$($word),+].join(", "));
                    $crate::error::refusal!(InvalidArgument, "{text} is not {}; use one of: {known}", $noun)
                })
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.write_str(self.as_str())
            }
        }
    };
}
pub(crate) use words;

/// Lets serde and OpenAPI treat a type with `FromStr` and `Display` as the text that it is written as.
macro_rules! written_as_text {
    ($name:ident, $pattern:literal, $example:literal) => {
        impl TryFrom<String> for $name {
            type Error = $crate::error::Error;

            fn try_from(text: String) -> $crate::error::Result<Self> {
                text.parse()
            }
        }

        impl From<$name> for String {
            fn from(value: $name) -> Self {
                value.to_string()
            }
        }

        impl utoipa::ToSchema for $name {}

        impl utoipa::PartialSchema for $name {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
                let text = utoipa::openapi::ObjectBuilder::new().schema_type(utoipa::openapi::Type::String);
                text.pattern(Some($pattern)).examples([$example]).into()
            }
        }
    };
}
pub(crate) use written_as_text;

words! {
    /// How a subscription is paid for.
    Mode, "a mode" {
        Prepaid = "prepaid",
        Payg = "payg",
    }
}

words! {
    /// Where a subscription is in its life.
    Status, "a status" {
        Active = "active",
        /// Unpaid. The resource runs but cannot be changed.
        Grace = "grace",
        /// The resource is stopped, and its data kept.
        Frozen = "frozen",
        /// Final: the resource and its data may be deleted.
        Released = "released",
    }
}

words! {
    /// What happens when a prepaid period ends.
    Renewal, "a renewal setting" {
        Manual = "manual",
        Auto = "auto",
        /// Let it lapse, without reminders.
        None = "none",
        /// Switch to pay-as-you-go.
        Payg = "payg",
    }
}

words! {
    /// What an order was for.
    OrderKind, "a kind of order" {
        Purchase = "purchase",
        Renewal = "renewal",
        AutoRenewal = "auto_renewal",
        Change = "change",
        Conversion = "conversion",
        Refund = "refund",
        /// Free days, granted by an operator.
        Extension = "extension",
    }
}

words! {
    /// A book of the double-entry ledger. Each account has one of each.
    Ledger, "a ledger book" {
        /// What the seller owes the customer.
        Balance = "balance",
        /// What the customer's vouchers are still worth.
        Voucher = "voucher",
        /// Money that the seller received or paid out.
        Cash = "cash",
        Revenue = "revenue",
        /// The cost of vouchers granted, less those that lapsed.
        Promotion = "promotion",
        Adjustment = "adjustment",
        /// Imported balances.
        Opening = "opening",
    }
}

words! {
    /// Why money moved.
    PostingKind, "a kind of posting" {
        Opening = "opening",
        Topup = "topup",
        Adjustment = "adjustment",
        Payout = "payout",
        VoucherGrant = "voucher_grant",
        VoucherLapse = "voucher_lapse",
        Order = "order",
        Refund = "refund",
        /// An account's bills of one hour.
        Usage = "usage",
    }
}

words! {
    /// What an event reports.
    EventType, "an event type" {
        RenewalSucceeded = "renewal.succeeded",
        RenewalFailed = "renewal.failed",
        RenewalConfigured = "renewal.configured",
        RenewalWithdrawn = "renewal.withdrawn",
        SubscriptionCreated = "subscription.created",
        SubscriptionImported = "subscription.imported",
        SubscriptionChanged = "subscription.changed",
        SubscriptionChangeRequested = "subscription.change_requested",
        SubscriptionChangeRejected = "subscription.change_rejected",
        SubscriptionConverted = "subscription.converted",
        SubscriptionExtended = "subscription.extended",
        SubscriptionLabelled = "subscription.labelled",
        SubscriptionRefunded = "subscription.refunded",
        SubscriptionExpiring = "subscription.expiring",
        SubscriptionGrace = "subscription.grace",
        SubscriptionFrozen = "subscription.frozen",
        SubscriptionResumed = "subscription.resumed",
        SubscriptionReleaseNotice = "subscription.release_notice",
        SubscriptionReleased = "subscription.released",
        AccountCreated = "account.created",
        AccountUpdated = "account.updated",
        AccountCredited = "account.credited",
        AccountDebited = "account.debited",
        AccountArrears = "account.arrears",
        AccountArrearsEnded = "account.arrears_ended",
        AccountLowBalance = "account.low_balance",
        VoucherGranted = "voucher.granted",
        VoucherLapsed = "voucher.lapsed",
        BudgetAlert = "budget.alert",
        CostAnomaly = "cost.anomaly",
    }
}

words! {
    /// The language in which an account is written to.
    Language, "a language" {
        English = "en",
        Chinese = "zh",
    }
}
