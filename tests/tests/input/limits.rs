//! Past a limit the input is refused with one message.

use std::io::{Cursor, Write};

use oad_network::{Chain, Input, Limits, ReadOptions, Size, generate};
use serde_json::json;

use crate::saved_workbooks::workbook;
use crate::support::{Sheet, assert_refused, checked, read_csv, read_file, sample, typed};

fn within(limits: Limits) -> ReadOptions {
    ReadOptions { limits, ..ReadOptions::default() }
}

#[test]
fn each_count_may_reach_its_limit_and_not_pass_it() {
    let Input { tables, network, .. } = checked(&sample());
    type Field = fn(&mut Limits) -> &mut usize;
    let limits: [(usize, Field); 2] =
        [(tables.row_count(), |limits| &mut limits.rows), (network.lanes.len(), |limits| &mut limits.lanes)];
    for (count, field) in limits {
        let mut limits = Limits::default();
        *field(&mut limits) = count;
        assert!(read_csv(&[], &within(limits)).is_ok());
        *field(&mut limits) = count - 1;
        assert_refused(read_csv(&[], &within(limits)), &[&[&format!("limit of {}", count - 1)]]);
    }
    assert_refused(Input::new(tables.clone(), &Limits { links: 2, ..Limits::default() }), &[&["limit of 2"]]);
    assert_refused(Input::new(tables, &Limits { effects: 2, ..Limits::default() }), &[&["limit of 2"]]);
}

#[test]
fn the_files_of_a_folder_count_together() {
    let options = within(Limits { file_bytes: 600, ..Limits::default() });
    assert_refused(read_csv(&[], &options), &[&["limit of 600 bytes"]]);
    assert_refused(read_file("network.json", sample().to_string(), &options), &[&["limit of 600 bytes"]]);
}

#[test]
fn a_small_workbook_that_unpacks_to_a_large_one_is_refused() {
    let bytes = workbook(&Sheet::all(&sample())).save_to_buffer().unwrap();
    let options = within(Limits { unpacked_bytes: 1 << 20, ..Limits::default() });
    assert!(read_file("network.xlsx", &bytes, &options).is_ok());
    let mut archive = zip::ZipWriter::new_append(Cursor::new(bytes)).unwrap();
    archive.start_file("xl/media/scan.bmp", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(&vec![0; 2 << 20]).unwrap();
    assert_refused(
        read_file("network.xlsx", archive.finish().unwrap().into_inner(), &options),
        &[&["unpacked", "limit"]],
    );
}

#[test]
fn a_rule_that_would_make_billions_of_lanes_is_refused() {
    let mut network = sample();
    network["lane_rules"][0] = json!({"from_kind": "transshipment", "to_kind": "transshipment", "mode": "truck"});
    let mut tables = typed(&network);
    let port = oad_network::LocationRow { kind: oad_network::Kind::Transshipment, ..tables.locations[0].clone() };
    tables
        .locations
        .extend((0..50_000).map(|index| oad_network::LocationRow { id: format!("port{index}"), ..port.clone() }));
    assert_refused(Input::new(tables, &Limits::default()), &[&["limit of 5000000 lanes", "max_distance"]]);
}

#[test]
fn the_generator_refuses_sizes_that_could_not_be_read() {
    assert!(
        generate(Chain::Simple, Size { customers: usize::MAX, ..Size::SMALL }, 1)
            .unwrap_err()
            .to_string()
            .contains("limit")
    );
    assert!(
        generate(Chain::Simple, Size { producers: 0, ..Size::SMALL }, 1)
            .unwrap_err()
            .to_string()
            .contains("at least one")
    );
}
