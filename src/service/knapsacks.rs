//! Creating, describing and deleting knapsacks.

use super::jobs::{Removal, Reply};
use super::{Error, Name, Result, Service, Terms};
use crate::store::{Claim, Creation, Declared, Detail, Head};
use crate::{Amount, Knapsack, SettingsPatch};

/// A knapsack's head, and its rules as of that head.
pub struct Description {
    pub head: Head,
    pub declared: Declared,
}

/// What a request to create or delete a knapsack did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Made,
    /// An earlier request with the same key made it, and this one gets that one's answer.
    Replayed,
    /// The knapsack to create was there already.
    Unneeded,
}

impl Service {
    pub async fn head(&self, name: &Name) -> Result<Head> {
        let head = self.context.store.head(name).await?;
        head.ok_or_else(|| Error::UnknownKnapsack(name.clone()))
    }

    pub async fn heads(&self) -> Result<Vec<Head>> {
        Ok(self.context.store.heads().await?)
    }

    pub async fn describe(&self, name: &Name) -> Result<Description> {
        self.describe_in(name, Detail::Whole).await
    }

    pub async fn describe_in(&self, name: &Name, detail: Detail) -> Result<Description> {
        let config = self.context.store.config(name, detail).await?;
        let (head, declared) = config.ok_or_else(|| Error::UnknownKnapsack(name.clone()))?;
        Ok(Description { head, declared })
    }

    /// Returns the knapsack `default`, which gets these settings if it is new.
    pub async fn ensure_default(&self, settings: SettingsPatch) -> Result<Description> {
        let (store, name) = (&self.context.store, Name::DEFAULT);
        if store.head(&name).await?.is_none() {
            let Description { head, declared } = draft(&name, settings).await?;
            store.create(head, &declared, usize::MAX, None).await?;
        }
        self.describe(&name).await
    }

    /// A knapsack that exists already must be just so.
    pub async fn create(
        &self,
        name: &Name,
        settings: SettingsPatch,
        terms: Terms,
    ) -> Result<(Description, Effect)> {
        let mut new = draft(name, settings).await?;
        let now = self.context.store.now();
        let claim = terms
            .key
            .as_ref()
            .map(|key| key.claim(name, new.head.stamp, now));
        let found = match self
            .create_unless_found(name, &new, &terms, claim.as_ref())
            .await
        {
            Ok(None) => return Ok((new, Effect::Made)),
            Ok(Some(found)) => Ok(found),
            Err(error) => Err(error),
        };
        if let Some(deed) = self
            .earlier_deed(claim.as_ref(), found.as_ref().err())
            .await?
        {
            new.head.stamp = deed.stamp;
            return Ok((new, Effect::Replayed));
        }
        Ok((found?, Effect::Unneeded))
    }

    async fn create_unless_found(
        &self,
        name: &Name,
        new: &Description,
        terms: &Terms,
        claim: Option<&Claim>,
    ) -> Result<Option<Description>> {
        let (store, most) = (&self.context.store, self.caps().max_knapsacks);
        loop {
            if let Some((head, declared)) = store.config(name, Detail::Whole).await? {
                terms.check(head.point())?;
                if head.settings != new.head.settings || !is_as_asked(&declared, &new.declared) {
                    return Err(Error::KnapsackExists(name.clone()));
                }
                if !terms.dry_run {
                    // This may be a retry, and only a write proves that the first try has reached
                    // the standby. With room for no knapsack, it cannot create one.
                    if store
                        .create(head.clone(), &Declared::default(), 0, None)
                        .await?
                        == Creation::Full
                    {
                        continue; // It has gone meanwhile.
                    }
                }
                return Ok(Some(Description { head, declared }));
            }
            if terms.if_present || terms.only_at.is_some() {
                return Err(Error::DoesNotExist);
            }
            let head = new.head.clone();
            let creation = if !terms.dry_run {
                store.create(head, &new.declared, most, claim).await?
            } else if store.heads().await?.len() < most {
                Creation::Created(head)
            } else {
                Creation::Full
            };
            match creation {
                Creation::Created(_) => return Ok(None),
                Creation::Full => return Err(Error::TooManyKnapsacks(most)),
                Creation::Exists(_) => {} // Somebody was quicker, so look at theirs.
            }
        }
    }

    pub async fn remove(&self, name: &Name, terms: Terms) -> Result<Effect> {
        if *name == Name::DEFAULT {
            return Err(Error::DefaultIsPermanent);
        }
        if terms.dry_run {
            terms.check(self.head(name).await?.point())?;
            return Ok(Effect::Made);
        }
        let now = self.context.store.now();
        let claim = terms.key.as_ref().map(|key| key.claim(name, 0, now));
        let (mut reply, answer) = Reply::new();
        reply.delay_exit(self.unfinished_writes.token());
        let removal = Removal {
            terms,
            claim: claim.clone(),
            reply,
        };
        self.queues.push(name, |jobs| jobs.removals.push(removal))?;
        let Err(refusal) = answer.await else {
            return Ok(Effect::Made);
        };
        let earlier = self.earlier_deed(claim.as_ref(), Some(&refusal)).await?;
        earlier.map(|_| Effect::Replayed).ok_or(refusal)
    }
}

/// Any import leaves a sheet, and some leave measures. So those count only where they are given.
fn is_as_asked(stored: &Declared, asked: &Declared) -> bool {
    let (measures, sheet) = (&asked.layout.measures, &asked.layout.sheet);
    (&stored.limits, &stored.minimums) == (&asked.limits, &asked.minimums)
        && (measures.is_empty() || *measures == stored.layout.measures)
        && (sheet.is_none() || *sheet == stored.layout.sheet)
}

/// The knapsack that these settings would make, if the engine takes them.
async fn draft(name: &Name, patch: SettingsPatch) -> Result<Description> {
    let name = name.clone();
    let trial = tokio::task::spawn_blocking(move || {
        let mut knapsack = Knapsack::new(patch.for_new(Amount::ZERO))?;
        let receipt = knapsack.apply(patch.into())?;
        let mut head = Head::new(&name, knapsack.settings());
        head.summary = knapsack.summary();
        head.unmet = receipt.into_transition().diff.unmet;
        let declared = Declared::of(&knapsack);
        Ok(Description { head, declared })
    });
    trial.await.unwrap_or(Err(Error::Panicked))
}
