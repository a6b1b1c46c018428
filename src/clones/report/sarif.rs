//! The SARIF 2.1.0 report: a result for each group and for each slip, and a notification for each skipped file.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use super::json::write_value;
use super::{Group, Region, Report, Slip};

const DUPLICATE: &str = "duplicate-code";
const SLIP: &str = "missed-renaming";

pub fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let rule = |id, text| json!({ "id": id, "shortDescription": { "text": text } });
    let tool = json!({ "driver": {
        "name": "undula",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": [
            rule(DUPLICATE, "The same code is in several places"),
            rule(SLIP, "A copy is renamed consistently but for one or two uses"),
        ],
    }});
    let notifications = report.skipped.iter().map(|file| {
        let location = json!({ "physicalLocation": { "artifactLocation": { "uri": uri(&file.path) } } });
        json!({ "level": "note", "message": { "text": format!("Skipped: {}", file.reason) }, "locations": [location] })
    });
    let notifications: Vec<_> = notifications.collect();
    write!(
        out,
        r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{{"tool":"#
    )?;
    write_value(&tool, out)?;
    write!(out, r#","invocations":"#)?;
    write_value(&json!([{ "executionSuccessful": true, "toolExecutionNotifications": notifications }]), out)?;
    // One result at a time: as a single value, those of a large tree would take more memory than the search.
    write!(out, r#","results":["#)?;
    let results = report
        .groups
        .iter()
        .flat_map(|group| [duplicate(group)].into_iter().chain(group.slips.iter().map(slip)));
    for (index, result) in results.enumerate() {
        write!(out, "{}", if index == 0 { "" } else { "," })?;
        write_value(&result, out)?;
    }
    writeln!(out, "]}}]}}")
}

fn duplicate(group: &Group) -> Value {
    let place = |copy: &Region| location(&copy.path, copy.start_line(), copy.end_line());
    let related = group.copies.iter().enumerate().skip(1).map(|(id, copy)| {
        let mut related = place(copy);
        related["id"] = id.into();
        related["message"] = json!({ "text": format!("A copy, {}% alike", copy.similarity) });
        related
    });
    let text =
        format!("{} tokens are in {} places ({} copies).", group.tokens, group.copies.len(), group.kind);
    json!({
        "ruleId": DUPLICATE,
        "level": "warning",
        "message": { "text": text },
        "locations": [place(&group.copies[0])],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

fn slip(slip: &Slip) -> Value {
    json!({
        "ruleId": SLIP,
        "level": "warning",
        "message": { "text": format!("{slip}.") },
        "locations": [location(&slip.path, slip.line(), slip.line())],
    })
}

fn location(path: &Path, start_line: usize, end_line: usize) -> Value {
    json!({ "physicalLocation": {
        "artifactLocation": { "uri": uri(path) },
        "region": { "startLine": start_line, "endLine": end_line },
    }})
}

fn uri(path: &Path) -> String {
    let bytes = path.as_os_str().as_encoded_bytes();
    let mut uri = String::from(match bytes.first() {
        _ if path.is_relative() => "",
        Some(b'/') => "file://",
        _ => "file:///",
    });
    for &byte in bytes {
        match char::from(byte) {
            c if std::path::is_separator(c) => uri.push('/'),
            c @ ('a'..='z' | 'A'..='Z' | '0'..='9' | '-' | '.' | '_' | '~') => uri.push(c),
            _ => uri.push_str(&format!("%{byte:02X}")),
        }
    }
    uri
}
