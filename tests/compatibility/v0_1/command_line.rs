//! Every subcommand and flag, the exit codes, and the keys of each report.

use std::fs;

use super::{Done, assert_keeps_keys, file, json};

#[test]
fn each_command_runs_and_keeps_its_keys() -> Done {
    let folder = tempfile::tempdir()?;
    for line in fs::read_to_string(file("commands.txt"))?.lines().skip(1) {
        let words: Vec<_> = line.split(' ').collect();
        let arguments = words[2..].iter().map(|word| word.strip_prefix("OUT/").map_or(word.into(), |name| folder.path().join(name)));
        let output = assert_cmd::cargo::cargo_bin_cmd!("secateur").current_dir(file("")).args(arguments).output()?;
        assert_eq!(output.status.code(), Some(words[0].parse()?), "{line}\n{}", String::from_utf8_lossy(&output.stderr));
        if words[1] != "-" {
            let (old, new) = (json(&fs::read_to_string(file("reports").join(words[1]))?), json(str::from_utf8(&output.stdout)?));
            assert_keeps_keys(&old, &new, words[1]);
            assert_eq!(old.get("status"), new.get("status"), "{line}");
        }
    }
    for table in ["results.csv", "comparisons.csv"] {
        let (old, new) = (fs::read_to_string(file("results").join(table))?, fs::read_to_string(folder.path().join("results").join(table))?);
        assert!(new.starts_with(old.lines().next().unwrap()), "{table} has lost or moved a column");
    }
    Ok(())
}
