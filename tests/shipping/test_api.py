"""The protos against their style rules, their released form and the Python client's copy."""

import shutil

from support import ROOT, attempt, run

RELEASED = ROOT / "proto/released.binpb"


def test_the_protos_are_clean():
    run("buf", "lint", "proto")


def test_nothing_released_has_broken():
    run("buf", "breaking", "proto", "--against", RELEASED)


def test_a_renamed_field_would_be_caught(tmp_path):
    shutil.copytree(ROOT / "proto", tmp_path / "proto")
    file = tmp_path / "proto/oad/v1/request.proto"
    file.write_text(file.read_text().replace("double gap =", "double tolerance ="))
    assert '"gap" to "tolerance"' in attempt("buf", "breaking", tmp_path / "proto", "--against", RELEASED).stdout


def test_the_python_messages_are_those_of_the_protos(tmp_path):
    def messages(folder):
        return {file.name: file.read_text() for file in (folder / "oad/v1").glob("*_pb2.py*")}

    run("scripts/python-messages.sh", tmp_path)
    is_current = messages(tmp_path) == messages(ROOT / "clients/python/src")
    assert is_current, "run `make api`"
