//! The SARIF 2.1.0 report: a result for each slip and for each group, and a notification for each skipped file.
//!
//! It keeps to what GitHub's code scanning accepts, which is less than the standard allows.

use std::io::{self, Write};
use std::path::Path;

use foldhash::HashMap;
use serde_json::{Value, json};
use xxhash_rust::xxh3::Xxh3;

use super::excerpts;
use super::findings::Report;
use super::group::Group;
use super::json::write_value;
use super::left_behind::LeftBehind;
use super::region::Region;
use super::slip::Slip;
use crate::clones::source::category::Category;
use crate::text::{counted, printable};

const DUPLICATE: &str = "duplicate-code";
const SLIP: &str = "missed-renaming";
const LEFT_BEHIND: &str = "copy-left-behind";
/// GitHub refuses a run with over 25,000 results, and keeps only this many.
const MOST_RESULTS: usize = 5000;
/// It refuses a result with over 1,000 locations, and keeps only this many.
const MOST_LOCATIONS: usize = 100;

/// What SARIF needs to know of a region's text.
struct Measured {
    /// After the end of the last line. SARIF counts UTF-16 code units, from 1.
    end_column: usize,
    /// A hash of the first lines without their spacing, by which an alert is known again after it has moved.
    hash: u64,
}

fn measure(_: &Region, lines: &[&str]) -> Measured {
    const LINES_HASHED: usize = 5;
    let mut hasher = Xxh3::new();
    for word in lines.iter().take(LINES_HASHED).flat_map(|line| line.split_whitespace()) {
        hasher.update(word.as_bytes());
    }
    Measured {
        end_column: 1 + lines.last().map_or(0, |line| line.encode_utf16().count()),
        hash: hasher.digest(),
    }
}

/// A result, before its places are measured.
struct Alert {
    rule: &'static str,
    level: &'static str,
    message: String,
    /// The first is where the alert is shown. The message links to the others by their indices.
    places: Vec<Region>,
}

pub fn write(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let slips = report.slips();
    let shown_groups = MOST_RESULTS.saturating_sub(slips.len() + report.left_behind.len());
    let mut alerts: Vec<_> = report.groups.iter().take(shown_groups).map(duplicate).collect();
    alerts.extend(slips.iter().take(MOST_RESULTS).copied().map(slip));
    alerts.extend(report.left_behind.iter().map(left_behind));
    alerts.truncate(MOST_RESULTS);
    let left_out = report.groups.len() + slips.len() + report.left_behind.len() - alerts.len();

    write!(
        out,
        r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{{"tool":"#
    )?;
    write_value(&tool(), out)?;
    write!(out, r#","columnKind":"utf16CodeUnits","invocations":"#)?;
    let notifications = notifications(report, left_out);
    write_value(&json!([{ "executionSuccessful": true, "toolExecutionNotifications": notifications }]), out)?;
    // One result at a time: as a single value, those of a large tree would take more memory than the search.
    write!(out, r#","results":["#)?;
    let places: Vec<_> = alerts.iter().flat_map(|alert| &alert.places).collect();
    let measured = excerpts::of(&places, measure);
    let mut rest = &measured[..];
    let mut occurrences = HashMap::<_, usize>::default();
    for (index, alert) in alerts.iter().enumerate() {
        let measured = rest.split_off(..alert.places.len()).expect("every place was measured");
        let hash = measured[0].hash;
        let occurrence = occurrences.entry((&alert.places[0].path, hash)).or_default();
        *occurrence += 1;
        let mut result = result(alert, measured);
        // GitHub computes `primaryLocationLineHash` itself, and warns of each result that has another value for it.
        result["partialFingerprints"] = json!({ "firstLinesHash/v1": format!("{hash:016x}:{occurrence}") });
        if report.has_baseline {
            result["baselineState"] = "new".into();
        }
        write!(out, "{}", if index == 0 { "" } else { "," })?;
        write_value(&result, out)?;
    }
    writeln!(out, "]}}]}}")
}

fn tool() -> Value {
    let rule = |id, short, full, help| {
        json!({
            "id": id,
            "shortDescription": { "text": short },
            "fullDescription": { "text": full },
            "help": { "text": help },
            "defaultConfiguration": { "level": "warning" },
            "properties": { "tags": ["maintainability"] },
        })
    };
    let duplicate = rule(
        DUPLICATE,
        "The same code is in several places",
        "This code has copies that are the same, or the same but for names, literals and a few lines.",
        "Merge the copies into one function. To keep a copy, put it between comments that say undula:ignore-start \
         and undula:ignore-end.",
    );
    let slip = rule(
        SLIP,
        "A copy is renamed consistently but for one or two uses",
        "This code seems to have been copied and adapted, and one name in it is still the original's.",
        "Compare the line with the original that the message links to. If the name is meant, dismiss the alert.",
    );
    let left_behind = rule(
        LEFT_BEHIND,
        "A copy of this code was changed, and this one was not",
        "If the change was a fix, this copy may need it too.",
        "Compare it with the changed copy that the message links to. `--format patch` prints the same edit for it.",
    );
    json!({ "driver": { "name": "undula", "version": env!("CARGO_PKG_VERSION"), "rules": [duplicate, slip, left_behind] } })
}

fn notifications(report: &Report, left_out: usize) -> Vec<Value> {
    let mut notifications = Vec::new();
    for file in &report.skipped {
        let location = json!({ "physicalLocation": { "artifactLocation": { "uri": uri(&file.path) } } });
        let text = plain(&format!("Skipped: {}", file.reason));
        notifications.push(json!({ "level": "note", "message": { "text": text }, "locations": [location] }));
    }
    if left_out > 0 {
        let text =
            format!("Left out {} of lowest rank, to keep to {MOST_RESULTS}.", counted(left_out, "result"));
        notifications.push(json!({ "level": "warning", "message": { "text": text } }));
    }
    notifications
}

/// Keeps a file's name from being read as a link or a placeholder.
fn plain(text: &str) -> String {
    let mut plain = String::new();
    for letter in text.chars() {
        match letter {
            '\\' | '[' | ']' => plain.push('\\'),
            '{' | '}' => plain.push(letter),
            _ => {}
        }
        plain.push(letter);
    }
    plain
}

fn duplicate(group: &Group) -> Alert {
    let places: Vec<_> = group.copies.iter().take(MOST_LOCATIONS).cloned().collect();
    let link = |(id, copy): (usize, &Region)| {
        format!("[{}]({id}){}", plain(&copy.to_string()), if copy.is_new { " (new)" } else { "" })
    };
    let mut links: Vec<_> = places.iter().enumerate().skip(1).map(link).collect();
    if group.copies.len() > places.len() {
        links.push(format!("and {} more", group.copies.len() - places.len()));
    }
    let Group { tokens, kind, copies, .. } = group;
    let new = if copies[0].is_new { "New copy: " } else { "" };
    let name = copies[0].name().map_or(String::new(), |name| format!(" of {}", plain(&printable(name))));
    let message = format!(
        "{new}{tokens} tokens{name} are in {} places ({kind} copies). Also at {}.",
        copies.len(),
        links.join(", ")
    );
    let level = if group.category == Category::Code || copies[0].is_new { "warning" } else { "note" };
    Alert { rule: DUPLICATE, level, message, places }
}

fn slip(slip: &Slip) -> Alert {
    let [original, copy] = slip.pair.clone();
    let message = format!("{}: {}. See [the original](1).", plain(&slip.to_string()), plain(&slip.reason()));
    Alert {
        rule: SLIP,
        level: "warning",
        message,
        places: vec![line_of(copy, slip.line), line_of(original, slip.original_line)],
    }
}

fn left_behind(note: &LeftBehind) -> Alert {
    Alert {
        rule: LEFT_BEHIND,
        level: "note",
        message: format!("Left behind: its copy at [{}](1) was changed.", plain(&note.changed_place())),
        places: vec![line_of(note.copy.clone(), note.line), line_of(note.changed.clone(), note.changed_line)],
    }
}

fn line_of(region: Region, line: usize) -> Region {
    Region { lines: line..line + 1, ..region }
}

fn result(alert: &Alert, measured: &[Measured]) -> Value {
    let related = |(id, (place, measured)): (usize, (&Region, &Measured))| {
        let mut related = location(place, measured);
        let text = match alert.rule {
            SLIP => "The original".to_owned(),
            LEFT_BEHIND => "The change".to_owned(),
            _ => format!("A copy, {}% alike", place.similarity),
        };
        related["id"] = id.into();
        related["message"] = json!({ "text": text });
        related
    };
    json!({
        "ruleId": alert.rule,
        "level": alert.level,
        "message": { "text": alert.message },
        "locations": [location(&alert.places[0], &measured[0])],
        "relatedLocations": alert.places.iter().zip(measured).enumerate().skip(1).map(related).collect::<Vec<_>>(),
    })
}

fn location(place: &Region, measured: &Measured) -> Value {
    let names = Vec::from_iter(place.name().map(|name| json!({ "name": name })));
    json!({ "logicalLocations": names, "physicalLocation": {
        "artifactLocation": { "uri": uri(&place.path) },
        "region": {
            "startLine": place.start_line(),
            "startColumn": 1,
            "endLine": place.end_line(),
            "endColumn": measured.end_column,
        },
    }})
}

fn uri(path: &Path) -> String {
    let bytes = path.as_os_str().as_encoded_bytes();
    let mut uri = String::from(match bytes.first() {
        _ if path.is_relative() => "",
        Some(b'/') => "file://",
        // A drive's letter needs a slash before it.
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
