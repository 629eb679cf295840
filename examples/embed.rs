//! renewd inside another program: `cargo run --example embed`.

use renewd::{
    Engine, ErrorCode,
    model::{BatchRenewal, EventType, HistoryFilter, NewAccount, Paging, Purchase, Safeguards, Term, TopUp},
};

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let database = folder.path().join("shop.db").display().to_string();
    // Without the test clock it bills in real time, and `engine.work(stop)` does what falls due.
    let engine = Engine::init(&database, Some("2027-01-10T09:00:00+01:00".parse()?)).await?.acting_as("shop")?;
    let plain = Safeguards::default();

    engine.load_catalog(include_str!("hosting.toml"), &plain).await?;
    engine.create_account(&NewAccount::new("acme", "EUR"), &plain).await?;
    engine.top_up("acme", &TopUp::new(25.into()), &plain).await?;

    let mut purchase = Purchase::prepaid("acme", "web-1", "hosting/vps", Term::MONTH);
    purchase.options.insert("cpus".into(), "2".into());
    purchase.auto_renew = true;

    // Show the price, then charge exactly that, once, however often the customer clicks.
    let preview = engine.buy(&purchase, &Safeguards::dry_run()).await?;
    let mut once = Safeguards::with_key("checkout-1");
    once.expect = Some(preview.amount());
    let bought = engine.buy(&purchase, &once).await?;
    println!("Bought {} for {} EUR", bought.subscription.id, bought.amount());

    let batch = engine.renew(&BatchRenewal::new(["web-1"], Term::YEAR), &plain).await?;
    for refusal in batch.items.iter().filter_map(|item| item.error.as_ref()) {
        println!("A year{}: {refusal}", if refusal.code == ErrorCode::InsufficientFunds { " is too dear" } else { "" });
    }

    engine.advance_clock("2027-03-05T09:00:00+01:00".parse()?).await?;
    let about = HistoryFilter::of_subscription("web-1");
    for event in engine.events(&about, Some(EventType::RenewalFailed), &Paging::default()).await?.items {
        println!("{}: auto-renewal lacks {}", event.at, event.data["missing"]);
    }
    engine.close().await;
    Ok(())
}
