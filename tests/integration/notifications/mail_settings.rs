//! Settings and templates for mail.

use super::{mailbox::Mailbox, sandbox};
use crate::site::Site;

/// Brings an account below its threshold, which calls for a mail.
fn run_low(site: &Site, account: &str) {
    site.ok(&format!("account create '{account}' --currency CNY --email owner@customer.test --low-balance 10"));
    site.ok(&format!("account topup '{account}' 20"));
    site.ok(&format!("account adjust '{account}' -15 --reason fee"));
}

#[test]
fn a_sandbox_mails_nobody_unless_told_to() {
    let (site, mailbox) = (sandbox(), Mailbox::start());
    site.ok(&format!("run {}", mailbox.flags()));
    run_low(&site, "acme");
    site.ok(&format!("run {} --smtp-security none", mailbox.server_flags()));
    assert!(mailbox.take().is_empty());
    site.ok(&format!("run {}", mailbox.flags()));
    mailbox.only().says("fallen below 10.00 CNY");
}

#[test]
fn a_sellers_templates_and_file_are_used_and_text_stays_text() {
    let (site, mailbox) = (Site::new(), Mailbox::start());
    site.ok("init");
    site.ok("mail templates --write wording");
    site.refused("mail templates --write wording", "already_exists");
    site.file("wording/subject.en.txt", "For {{ account.id }}\r\nBcc: other@customer.test\r\n\r\nend");
    site.file("wording/body.en.html", "<p>{{ account.id }}</p>");
    // This passes the check at start-up, and fails on a real account.
    site.file("wording/body.zh.txt", "{% if account.id != 'acme' %}{{ no.such }}{% endif %}");
    let server = format!("smtp_host = '127.0.0.1'\nsmtp_port = {}\nsmtp_security = 'none'", mailbox.port);
    site.file("renewd.toml", format!("[mail]\n{server}\nfrom = 'billing@seller.test'\ntemplates = 'wording'"));
    site.ok("run --config renewd.toml");

    run_low(&site, "<b>{{ 1 }}");
    site.ok("run --config renewd.toml");
    let letter = mailbox.only();
    assert_eq!(letter.subject, "For <b>{{ 1 }} Bcc: other@customer.test end");
    assert!(!letter.headers.contains(&"bcc".to_owned()));
    assert_eq!(letter.html.trim(), "<p>&lt;b&gt;{{ 1 }}</p>");

    run_low(&site, "li");
    site.ok("account set li --language zh");
    site.ok("run --config renewd.toml");
    mailbox.only().says("已低于 10.00 CNY");
}

#[test]
fn mistakes_are_refused_at_start_up() {
    let (site, mailbox) = (sandbox(), Mailbox::start());
    let refusal = |flags: &str| site.refused(&format!("run {flags}"), "invalid_argument")["message"].to_string();
    let flags = mailbox.flags();
    std::fs::create_dir(site.folder().join("wording")).unwrap();
    for (name, text, clue) in [
        ("body.en.txt", "\n{% if %}", "body.en.txt:2"),
        ("body.zh.txt", "{% for item in frozen.subscriptions %}{{ item.nmae }}{% endfor %}", "body.zh.txt:1"),
        ("body.en.txt", "{{ topup.amount }}", "undefined"),
        ("body.fr.txt", "Bonjour", "no template's name"),
    ] {
        let path = site.file(&format!("wording/{name}"), text);
        let message = refusal(&format!("{flags} --mail-templates wording"));
        assert!(message.contains(clue), "{message}");
        std::fs::remove_file(path).unwrap();
    }
    site.file("empty.pem", "");
    assert!(refusal(&format!("{flags} --smtp-ca-file empty.pem")).contains("no certificate"));
    assert!(refusal(&format!("{flags} --smtp-user me")).contains("password"));
    assert!(refusal("--mail-from billing@seller.test").contains("--smtp-host"));
    assert!(refusal(&flags.replace("Billing <", "Billing\r\nBcc: <")).contains("not a sender"));
}

#[test]
fn nothing_goes_unencrypted_unless_that_is_asked_for() {
    let (site, mailbox) = (Site::new(), Mailbox::start());
    let error = site.refused(&format!("mail test me@seller.test {}", mailbox.server_flags()), "unavailable");
    assert!(error["message"].as_str().unwrap().contains("STARTTLS"), "{error}");
    assert!(mailbox.take().is_empty());
    site.ok(&format!("mail test me@seller.test {}", mailbox.flags()));
    assert_eq!(mailbox.only().to, "me@seller.test");
}
