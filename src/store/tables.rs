//! The sea-orm entities of the books.

/// Declares an entity without relations. Its `Model` is one row.
macro_rules! table {
    ($module:ident, $name:literal, $($fields:tt)+) => {
        pub mod $module {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, PartialEq, Eq, DeriveEntityModel)]
            #[sea_orm(table_name = $name)]
            pub struct Model { $($fields)+ }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}
pub(crate) use table;

table! { catalog_version, "catalog_version",
    #[sea_orm(primary_key, auto_increment = false)] pub product: String,
    #[sea_orm(primary_key, auto_increment = false)] pub number: i64,
    pub effective_at: i64,
    pub loaded_at: i64,
    pub actor: String,
    pub text: String,
}

table! { account, "account",
    #[sea_orm(primary_key, auto_increment = false)] pub id: String,
    pub currency: String,
    pub parent: Option<String>,
    pub imported_as: Option<String>,
    pub balance: i64,
    pub due_at: i64,
    pub state: String,
}

table! { subscription, "subscription",
    #[sea_orm(primary_key, auto_increment = false)] pub id: String,
    pub account: String,
    pub imported_as: Option<String>,
    pub product: String,
    pub plan: String,
    pub mode: String,
    pub status: String,
    pub renewal: Option<String>,
    pub project: Option<String>,
    pub missing: Option<i64>,
    pub approval_due_at: Option<i64>,
    pub expires_at: Option<i64>,
    pub due_at: i64,
    pub due_rank: i64,
    pub state: String,
}

table! { order, "orders",
    #[sea_orm(primary_key)] pub id: i64,
    pub account: String,
    pub subscription: String,
    pub number: i64,
    pub kind: String,
    pub plan: String,
    pub catalog_version: i64,
    pub cash: i64,
    pub voucher: i64,
    pub lines: String,
    pub working: String,
    pub term: Option<String>,
    pub starts_at: i64,
    pub ends_at: i64,
    pub reason: Option<String>,
    pub at: i64,
    pub actor: String,
}

table! { period, "period",
    #[sea_orm(primary_key, auto_increment = false)] pub account: String,
    #[sea_orm(primary_key, auto_increment = false)] pub subscription: String,
    #[sea_orm(primary_key, auto_increment = false)] pub starts_at: i64,
    pub ends_at: i64,
    pub order_number: Option<i64>,
    pub is_first: i64,
    pub imported_paid: Option<i64>,
}

table! { bill, "bill",
    #[sea_orm(primary_key, auto_increment = false)] pub starts_at: i64,
    #[sea_orm(primary_key, auto_increment = false)] pub account: String,
    #[sea_orm(primary_key, auto_increment = false)] pub subscription: String,
    pub amount: i64,
    pub voucher: i64,
    pub exact: String,
    pub lines: Option<String>,
    pub lines_as_at: Option<i64>,
}

table! { posting, "posting",
    #[sea_orm(primary_key)] pub id: i64,
    pub account: String,
    pub kind: String,
    pub debit: String,
    pub credit: String,
    pub amount: i64,
    pub voucher: Option<i64>,
    pub reference: Option<String>,
    pub reason: Option<String>,
    pub at: i64,
    pub actor: String,
}

table! { event, "event",
    #[sea_orm(primary_key)] pub id: i64,
    pub account: String,
    pub subscription: Option<String>,
    pub kind: String,
    pub at: i64,
    pub utc_offset: i64,
    pub data: String,
    pub actor: String,
}

table! { voucher, "voucher",
    #[sea_orm(primary_key, auto_increment = false)] pub account: String,
    #[sea_orm(primary_key, auto_increment = false)] pub number: i64,
    pub amount: i64,
    pub granted_at: i64,
    pub expires_at: i64,
    pub product: Option<String>,
}

table! { usage_record, "usage_record",
    #[sea_orm(primary_key, auto_increment = false)] pub subscription: String,
    #[sea_orm(primary_key, auto_increment = false)] pub id: String,
    pub meter: String,
    pub kind: String,
    pub quantity: String,
    pub at: i64,
    pub number: i64,
    pub actor: String,
}

table! { idempotency_key, "idempotency_key",
    #[sea_orm(primary_key, auto_increment = false)] pub key: String,
    pub fingerprint: String,
    pub at: i64,
    pub answer: String,
}

table! { set_aside, "set_aside",
    #[sea_orm(primary_key, auto_increment = false)] pub account: String,
    pub reason: String,
    pub at: i64,
}
