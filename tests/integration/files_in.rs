//! Files as people really save them give the same result as clean ones, through the commands that read them.

use encoding_rs::{Encoding, GBK, WINDOWS_1252};
use rust_xlsxwriter::{Format, Workbook};

use crate::site::Site;

const START: &str = "2027-03-01T09:00:00+08:00";
const PRESETS: [&str; 2] = ["alibaba-opensearch", "tencent-es-serverless-cn"];

const ACCOUNTS: &str = "account,currency,balance,level,align_day\n北京云,CNY,12345.60,V3,last\ncafé,CNY,0.50,,5\n";
const SUBSCRIPTIONS: &str = "\
subscription,account,plan,options,expires_at,renewal,term,paid
搜索一,北京云,alibaba-opensearch/share.common,lcu=30 storage=2,2027-04-05T00:00:00+08:00,auto,1y,1234.50
007,北京云,alibaba-opensearch/share.common,,2027-03-25T00:00:00+08:00,none,3m,
日志,café,tencent-es-serverless-cn/index,,,,,
";

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    let (bytes, _, lost) = encoding.encode(text);
    assert!(!lost);
    bytes.into_owned()
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// A sandbox that has imported these files.
fn with(accounts: impl AsRef<[u8]>, subscriptions: impl AsRef<[u8]>) -> Site {
    let site = Site::sandbox(START, &PRESETS);
    site.file("accounts", accounts);
    site.file("subscriptions", subscriptions);
    site.play("$ import accounts accounts\n imported = 2\n$ import subscriptions subscriptions\n imported = 3");
    site
}

fn contents(site: &Site) -> String {
    site.text("export accounts") + &site.text("export subscriptions")
}

/// A workbook with a title, an empty row and then these rows. `#` marks a number, and `@` a date's serial number.
fn workbook(table: &str) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().write(0, 0, "March export").unwrap();
    for (row, line) in (2..).zip(table.lines()) {
        for (column, cell) in (0..).zip(line.split('|')) {
            match cell.split_at_checked(1) {
                Some(("#", number)) => sheet.write(row, column, number.parse::<f64>().unwrap()),
                Some(("@", serial)) => {
                    let date = Format::new().set_num_format("yyyy/m/d");
                    sheet.write_with_format(row, column, serial.parse::<f64>().unwrap(), &date)
                }
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn messy_accounts_and_subscriptions_import_as_clean_ones_do() {
    let clean = contents(&with(ACCOUNTS, SUBSCRIPTIONS));
    assert!(
        clean.contains("北京云,CNY,12345.60,V3,,,,last,") && clean.contains("+08:00,auto,1y,,1234.50,prepaid"),
        "{clean}"
    );

    let chinese_accounts = "客户余额表\r\n\r\n账号,币种,余额（元）,等级,统一到期日\r\n北京云,人民币,\"12,345.60\",V3,月末\r\ncafé,RMB,￥0.5,,5日\r\n合计,,\"12,346.10\",,\r\n";
    let chinese_subscriptions = "实例ID,账号,规格,配置,到期时间,续费方式,购买时长,实付金额\r\n\
        搜索一,北京云,alibaba-opensearch/share.common,lcu=30；storage=2,2027年4月5日,自动续费,1年,\"1,234.50元\"\r\n,,,,,,,\r\n\
        007,北京云,alibaba-opensearch/share.common,,2027/3/25 0:00,不续费,3个月,\r\n日志,café,tencent-es-serverless-cn/index,,,,,\r\n";
    assert_eq!(contents(&with(encoded(chinese_accounts, GBK), encoded(chinese_subscriptions, GBK))), clean);

    let european_accounts =
        " Account ID ;CURRENCY;Balance;Level;Align Day\n北京云;cny;12.345,60;V3;Last\n café ;cny;0,50;;5\n";
    let european_subscriptions = "Subscription;Account;Plan;Options;Expires At;Renewal Status;Term;Paid\n\
        搜索一;北京云;alibaba-opensearch/share.common;lcu=30, storage=2;5 Apr 2027;AutoRenewal;1 Year;1 234,50\n\
        007;北京云;alibaba-opensearch/share.common;;25.03.2027;NotRenewal;3 months;\n日志;café;tencent-es-serverless-cn/index;;;;;";
    let tabbed = utf16(&european_accounts.replace(';', "\t"));
    assert_eq!(contents(&with(tabbed, format!("\u{feff}{european_subscriptions}"))), clean);

    // 2027-01-01 is day 46388.
    let accounts = workbook("Account|Currency|Balance|Level|Align day\n北京云|CNY|#12345.6|V3|last\ncafé|CNY|#0.5||#5");
    let subscriptions = workbook(
        "Subscription|Account|Plan|Options|Expiry date|Renewal|Term|Paid\n\
         搜索一|北京云|alibaba-opensearch/share.common|lcu=30 storage=2|@46482|Auto|1y|#1234.5\n\
         007|北京云|alibaba-opensearch/share.common||@46471|None|3m\n日志|café|tencent-es-serverless-cn/index",
    );
    assert_eq!(contents(&with(accounts, subscriptions)), clean);
}

#[test]
fn what_is_ambiguous_waits_for_its_flag() {
    let site = with(ACCOUNTS, SUBSCRIPTIONS);
    site.file("amount.csv", encoded("account;currency;balance\nMüller Söhne;EUR;1.234\n", WINDOWS_1252));
    site.file(
        "date.csv",
        "subscription,account,plan,expires_at\nnew,café,alibaba-opensearch/share.common,03/04/2027\n",
    );
    for (import, flag) in [("accounts amount.csv", "--decimal-mark"), ("subscriptions date.csv", "--date-order")] {
        let refusal = site.refused(&format!("import {import}"), "invalid_argument");
        assert!(
            refusal["mistakes"][0]["line"] == 2 && refusal["message"].as_str().unwrap().contains(flag),
            "{refusal}"
        );
    }
    site.play(
        "$ import accounts amount.csv --decimal-mark comma
         $ account show 'Müller Söhne'
           balance = 1234.00
         $ import subscriptions date.csv --date-order dmy
         $ show new
           expires_at = 2027-04-03T00:00:00+08:00",
    );
}

#[test]
fn messy_usage_repeats_the_clean_records() {
    let site = with(ACCOUNTS, SUBSCRIPTIONS);
    site.ok("clock advance 2027-03-01T09:45:00+08:00");
    site.file("clean", "subscription,meter,quantity,id,at\n日志,traffic_gb,1234.5,r1,2027-03-01T09:30:00+08:00\n");
    site.play("$ import usage clean\n recorded = 1");
    for messy in [
        encoded("实例,计量项,用量,记录编号,时间\r\n日志,traffic_gb,\"1,234.5\",r1,2027年3月1日 9:30\r\n", GBK),
        utf16("Usage\n\nInstance ID\tMetric\tQty\tRecord\tTime (UTC)\n日志\ttraffic_gb\t1234,5\tr1\t2027/3/1 1:30\n"),
        workbook("subscription|meter|quantity|id|at\n日志|traffic_gb|#1234.5|r1|@46447.395833333336"),
    ] {
        site.file("messy", messy);
        site.play("$ import usage messy\n recorded = 0\n repeated = 1");
    }
    // 1234.5 × 0.29 = 358.005
    site.play("$ clock advance 2027-03-01T10:00:00+08:00\n$ bills\n items.0.exact = 358.005");
}

#[test]
fn messy_id_lists_renew_the_same() {
    let site = with(ACCOUNTS, SUBSCRIPTIONS);
    let expected = site.ok("renew 搜索一 007 --term 1m --dry-run");
    assert_eq!(expected["renewed"], 2);
    for list in [
        "\u{feff}搜索一 \r\n\r\n 007\r\n".as_bytes().to_vec(),
        utf16("搜索一\r007"),
        encoded("待续费实例\r\n序号,实例ID,备注\r\n1,搜索一,生产\r\n2,007,\r\n", GBK),
        workbook("Subscription\n搜索一\n007"),
    ] {
        site.file("ids", list);
        assert_eq!(site.ok("renew --file ids --term 1m --dry-run"), expected);
    }
}

#[test]
fn a_catalog_saved_on_windows_is_the_same_catalog() {
    let site = Site::sandbox(START, &PRESETS);
    let windows = renewd::preset(PRESETS[0]).unwrap().replace('\n', "\r\n");
    for bytes in [format!("\u{feff}{windows}").into_bytes(), utf16(&windows)] {
        site.file("catalog.toml", bytes);
        site.play("$ catalog check catalog.toml\n plans.# = 7\n$ catalog load catalog.toml\n changed = false");
    }
}
