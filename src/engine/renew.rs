//! Renewing by hand, setting what happens at the end of a period, and granting free days.

use super::{Engine, session::Session};
use crate::{
    error::Result,
    model::{Batch, BatchRenewal, FreeDays, Outcome, RenewalSetting, Safeguards},
    rules::{
        auto_renewal, names,
        renewal::{self, Extension},
        subscription::AutoRenewal,
    },
};

impl Engine {
    /// Renews any number of subscriptions in one transaction, and reports on each in the order given.
    ///
    /// An item's failure is in its `error`, not in the result, and does not stop the rest unless the batch is atomic.
    pub async fn renew(&self, request: &BatchRenewal, safeguards: &Safeguards) -> Result<Batch> {
        self.batch_despite_damage(|mut session| async move {
            if let Some(answer) = session.replay("renew", request, safeguards).await? {
                return Ok(answer);
            }
            let ids = session.select(&request.ids, request.filter.as_ref()).await?;
            session.renew_selected(&ids, request).await
        })
        .await
    }

    /// Sets what happens when the period ends, and reports on each subscription in the order given.
    pub async fn set_renewal(&self, setting: &RenewalSetting, safeguards: &Safeguards) -> Result<Batch> {
        let auto = AutoRenewal { term: setting.term, times: setting.times, days_before: setting.days_before };
        auto.check(setting.renewal)?;
        self.batch_despite_damage(|mut session| async move {
            if let Some(answer) = session.replay("set_renewal", setting, safeguards).await? {
                return Ok(answer);
            }
            let ids = session.select(&setting.ids, setting.filter.as_ref()).await?;
            let items = session
                .apply_to_sound(&ids, &mut |desk, held| auto_renewal::configure(desk, held, setting.renewal, auto))
                .await?;
            session.conclude_batch(items, false).await
        })
        .await
    }

    /// Extends a prepaid subscription free of charge.
    pub async fn grant_days(&self, id: &str, gift: &FreeDays, safeguards: &Safeguards) -> Result<Outcome> {
        let reason = gift.reason.as_deref();
        reason.map_or(Ok(()), |reason| names::check_text("reason", reason))?;
        self.apply(("grant_days", id, gift), safeguards, |desk, held| {
            renewal::grant_days(desk, held, gift.days, reason)
        })
        .await
    }
}

impl Session {
    pub(super) async fn renew_selected(mut self, ids: &[String], request: &BatchRenewal) -> Result<Batch> {
        let extension = self.extension_for(ids, request).await?;
        let items =
            self.apply_to_sound(ids, &mut |desk, subscription| renewal::renew(desk, subscription, extension)).await?;
        self.conclude_batch(items, request.atomic).await
    }

    /// How far a batch extends each subscription. A common date takes a first look at them all.
    pub(crate) async fn extension_for(&mut self, ids: &[String], request: &BatchRenewal) -> Result<Extension> {
        let (alone, mut common_date) =
            (Extension { term: request.term, align_day: request.align_day, common_date: None }, None);
        if request.common_date {
            self.apply_to_sound(ids, &mut |desk, subscription| {
                subscription.check_not_released()?;
                let reach = renewal::reach(desk.product(subscription)?, subscription.prepaid()?, alone)?;
                common_date = common_date.max(Some(reach.expiry_date));
                Ok(())
            })
            .await?;
        }
        Ok(Extension { common_date, ..alone })
    }
}
