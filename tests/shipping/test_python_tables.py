"""How the Python client reads tables. The reference is the Rust reader, by way of `oad convert`."""

import json
import math
import shutil

import pandas as pd
import pytest

import oad
from support import OAD, run


def problems(network, **settings) -> list[str]:
    with pytest.raises(oad.InvalidInputError) as caught:
        oad.read_network(network, **settings)
    return [str(problem) for problem in caught.value.problems]


@pytest.mark.parametrize("example", ["steel", "pharma", "canal"])
def test_every_form_gives_the_same_network(example, tmp_path):
    folder, file = tmp_path / "folder", tmp_path / "network.json"
    run(OAD, "example", example, "--out", folder)
    run(OAD, "convert", folder, "--out", file)
    rows = json.loads(file.read_bytes())
    frames = {csv.stem: pd.read_csv(csv, float_precision="round_trip") for csv in folder.glob("*.csv")}
    columns = {name: frame.to_dict("list") for name, frame in frames.items()}
    nullable = {name: frame.convert_dtypes() for name, frame in frames.items()}
    indexed = {name: frame.set_index(frame.columns[0]) for name, frame in frames.items()}

    expected = oad.read_network(rows)
    assert [row.quantity for row in expected.demand] == [row["quantity"] for row in rows["demand"]]
    for form in (folder, str(file), frames, columns, nullable, indexed):
        assert oad.read_network(form) == expected


def test_awkward_text_survives_the_files_that_oad_writes(steel, tmp_path):
    names = ["=SUM(A1)", "'-x", "'tis", 'Łódź, "old"\ntown', "NA", "007"]
    run(OAD, "convert", steel, "--out", tmp_path / "steel.json")
    tables = json.loads((tmp_path / "steel.json").read_bytes())
    for row, name in zip(tables["locations"], names, strict=False):
        row["name"] = name
    (tmp_path / "steel.json").write_text(json.dumps(tables))
    run(OAD, "convert", tmp_path / "steel.json", "--out", tmp_path / "folder")
    assert [row.name for row in oad.read_network(tmp_path / "folder").locations[: len(names)]] == names


def test_cells_are_read_as_pandas_leaves_them():
    lanes = pd.DataFrame({"from": [1, 2], "mode": [7, None], "capacity": [math.inf, 0], "unit_cost": [None, " 1.5 "]})
    first, second = oad.read_network({"lanes": lanes}).lanes
    assert (getattr(first, "from"), first.mode, second.mode, second.unit_cost) == ("1", "7", "", 1.5)
    assert [first.HasField("capacity"), second.HasField("capacity"), first.HasField("unit_cost")] == [
        False,
        True,
        False,
    ]


def test_all_problems_come_at_once_with_their_places():
    tables = {
        "suply": [],
        "storage": [{"capcity": 1, "notes": "x"}],
        "demand": [{"quantity": 1}, {"quantity": "1,500", "penalty": math.inf, "location": [1]}],
        "locations": [{"kind": "factory", "id": 2.0**60, "capacity": True}],
        "groups": {"max_open": [1.5]},
        "modes": {"id": "truck"},
        "boms": {"bom": [1, 2], "input": [1]},
        "lanes": pd.DataFrame([[1, 2]], columns=["capacity", "capacity"]),
        "levels": "minor",
    }
    assert problems(tables, ignore=["notes"]) == [
        "suply: there is no such table; did you mean 'supply'?",
        "storage.capcity: there is no such column; did you mean 'capacity'?",
        "demand[1].quantity: '1,500' is not a plain number, such as 1500.25",
        "demand[1].penalty: inf is not a finite number",
        "demand[1].location: [1] is neither text nor a number",
        "locations[0].kind: 'factory' is not one of supplier, producer, warehouse, transshipment, customer",
        "locations[0].id: the id 1.152921504606847e+18 has lost digits as a float; read its column as text",
        "locations[0].capacity: True is neither text nor a number",
        "groups[0].max_open: 1.5 is not a count",
        "modes: a dict of columns needs a list for each",
        "boms: its columns differ in length",
        "lanes: the column 'capacity' comes twice",
        "levels: a table is a frame, a list of dicts or a dict of lists",
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"location;quantity\na;1,5\n", "separator is not a comma"),
        (b"location,quantity\na,1,500\n", "line 2 has 3 fields"),
        (b"location,location\na,b\n", "'location' comes twice"),
        (b'location,quantity\n"a,1\nb,2\n', "unexpected end of data"),
        ("location,quantity\nKöln,1\n".encode("cp1252"), "utf-8"),
    ],
)
def test_a_file_that_is_not_plain_is_never_misread(steel, tmp_path, content, cause):
    shutil.copytree(steel, tmp_path / "steel")
    (tmp_path / "steel/demand.csv").write_bytes(content)
    [problem] = problems(tmp_path / "steel")
    assert all(part in problem for part in ("demand.csv", cause, "oad convert"))


def test_a_path_with_no_network_says_why(tmp_path):
    assert "holds no CSV file" in problems(tmp_path)[0]
    assert "does not exist" in problems(tmp_path / "missing")[0]
    (tmp_path / "plan.xlsx").touch()
    assert "oad convert" in problems(tmp_path / "plan.xlsx")[0]
