//! Nothing is lost between the three forms, and no damage makes a reader panic.

use std::io::{Cursor, Read, Write};

use oad_network::{Format, Input, Limits, ReadOptions, Tables};
use oad_tests::dice::Dice;
use oad_tests::random::{self, seeds};
use rand::Rng;
use serde_json::Value;

use crate::saved_workbooks::workbook;
use crate::support::{Sheet, read, read_csv, read_file, sample, typed};

const AWKWARD_TEXT: &[&str] = &[
    "007",
    "7.0",
    "1e5",
    "1,500",
    "NA",
    "null",
    "TRUE",
    "=1+1",
    "'=A1",
    "'",
    "-x",
    "@home",
    "a,b",
    "a;b\tc|d",
    "\"",
    "two\nlines",
    "id",
    "sep=;",
    "東京",
    "🙂",
    "<b>&amp;",
    "_x0041_",
    "back\\slash",
    "NaN",
    "2024-01-02",
    "#1",
];

const AWKWARD_NUMBERS: &[f64] =
    &[1.125, 12.345, 1500.0, 0.1 + 0.2, 1e-7, 1e-300, 1e16, 1.234e20, 123456789.12345679, 1.0 / 3.0];

fn awkward_network(seed: u64) -> Tables {
    let (mut json, mut dice) = (serde_json::to_value(random::network(seed)).unwrap(), Dice::new(seed, 2));
    let mut known: Vec<Value> = Vec::new();
    let rows = json.as_object_mut().unwrap().values_mut().flat_map(|rows| rows.as_array_mut().unwrap());
    for (column, cell) in rows.flat_map(|row| row.as_object_mut().unwrap()) {
        if cell.is_string() && !column.ends_with("kind") && column != "status" {
            known.extend((!known.contains(cell)).then(|| cell.clone()));
            let rank = known.iter().position(|id| id == cell).unwrap();
            if rank < AWKWARD_TEXT.len() {
                *cell = AWKWARD_TEXT[(rank + seed as usize) % AWKWARD_TEXT.len()].into();
            }
        } else if (column.ends_with("cost") || column == "capacity") && dice.chance(0.3) {
            *cell = dice.pick(AWKWARD_NUMBERS).into();
        }
    }
    typed(&json)
}

#[test]
fn random_networks_pass_through_every_form_unchanged() {
    let folder = tempfile::tempdir().unwrap();
    for seed in seeds(40) {
        let original = awkward_network(seed);
        let mut tables = original.clone();
        // Each seed writes over the files of the one before.
        for name in ["csv", "network.xlsx", "network.json"] {
            let path = folder.path().join(name);
            tables.write(&path, Format::of(&path)).unwrap();
            tables = read(&path).unwrap_or_else(|problems| panic!("SEED={seed}: {problems}")).tables;
            assert_eq!(tables, original, "SEED={seed} as {name}");
        }
    }
}

#[test]
fn text_that_looks_like_a_formula_is_not_written_as_one() {
    let (mut tables, folder) = (typed(&sample()), tempfile::tempdir().unwrap());
    tables.commodities[0].name = Some("=1+1".into());
    tables.write(folder.path(), Format::Csv).unwrap();
    assert!(std::fs::read_to_string(folder.path().join("commodities.csv")).unwrap().contains("ore,'=1+1,"));
}

fn mutate(bytes: &mut Vec<u8>, dice: &mut Dice) {
    const PIECES: &[&str] = &[
        "\"",
        ",",
        ";",
        "\n",
        "\0",
        "\\",
        "-",
        "e308",
        "99999999999",
        "é",
        "\u{feff}",
        "%",
        "{",
        "]",
        "<",
        "null",
        ".",
    ];
    for _ in 0..dice.pick(&[1, 1, 2, 6]) {
        let start = dice.0.random_range(0..=bytes.len());
        let end = bytes.len().min(start + dice.pick(&[0, 0, 1, 4, 40, 100_000]));
        let replacement = match dice.pick(&[0, 1, 1, 2, 3]) {
            0 => Vec::new(),
            1 => dice.pick(PIECES).into(),
            2 => vec![dice.0.random()],
            _ => bytes[start..end].repeat(2),
        };
        bytes.splice(start..end, replacement);
    }
}

/// Damages one of a workbook's parts and packs it again, so that the damage gets past the zip's checksums.
fn mutate_inside(bytes: &[u8], dice: &mut Dice) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let (mut packed, victim) = (zip::ZipWriter::new(Cursor::new(Vec::new())), dice.0.random_range(0..archive.len()));
    for index in 0..archive.len() {
        let (mut part, mut contents) = (archive.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut contents).unwrap();
        if index == victim {
            mutate(&mut contents, dice);
        }
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        packed.start_file(part.name().unwrap(), stored).unwrap();
        packed.write_all(&contents).unwrap();
    }
    packed.finish().unwrap().into_inner()
}

#[test]
fn a_damaged_file_gives_a_sound_network_or_a_message() {
    let (sheets, options) = (Sheet::all(&sample()), ReadOptions::default());
    let book = workbook(&sheets).save_to_buffer().unwrap();
    for seed in seeds(1000) {
        let mut dice = Dice::new(seed, 0);
        let sheet = dice.pick(&sheets);
        let mut damaged = |mut bytes: Vec<u8>| {
            mutate(&mut bytes, &mut dice);
            bytes
        };
        let outcome = match seed % 6 {
            0 | 1 => read_file("network.json", damaged(sample().to_string().into()), &options),
            2 | 3 => read_csv(&[(&format!("{}.csv", sheet.name), &damaged(sheet.csv(',').into()))], &options),
            4 => read_file("network.xlsx", damaged(book.clone()), &options),
            _ => read_file("network.xlsx", mutate_inside(&book, &mut dice), &options),
        };
        match outcome {
            Ok(input) => {
                assert_eq!(Input::new(input.tables, &Limits::default()).unwrap().network, input.network, "SEED={seed}")
            }
            Err(problems) => {
                assert!(problems.0.iter().any(|problem| problem.file.is_some()), "SEED={seed}: {problems}")
            }
        }
    }
}

#[test]
fn no_value_in_any_cell_makes_the_compiler_panic() {
    let sample = sample();
    let words = ["", "7", "007", "NA", "Köln", "ore", "roll", "truck", "customer", "transshipment", "excluded"]
        .map(Value::from);
    let numbers = [0.0, 5e-324, 1.0, 1e308, -1.0].map(Value::from);
    let mut accepted = 0;
    for (table, rows) in sample.as_object().unwrap() {
        for (row, cells) in rows.as_array().unwrap().iter().enumerate() {
            for (column, cell) in cells.as_object().unwrap() {
                for value in if cell.is_number() { &numbers[..] } else { &words[..] } {
                    let mut network = sample.clone();
                    network[table][row][column] = value.clone();
                    let Ok(tables) = serde_json::from_value(network) else { continue };
                    if let Ok(Input { network, .. }) = Input::new(tables, &Limits::default()) {
                        assert!(network.lanes.iter().all(|lane| lane.cost.is_finite()), "{table} {column} {value}");
                        assert!(
                            network.disruptions.iter().all(|disruption| disruption.cost > 0.0),
                            "{table} {column} {value}"
                        );
                        accepted += 1;
                    }
                }
            }
        }
    }
    assert!(accepted > 100);
}
