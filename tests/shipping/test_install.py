"""Each way of installing gives a binary that works with no checkout in sight."""

import hashlib
import json
import os
import shutil
from pathlib import Path

import pytest

from support import OAD, ROOT, STEEL_FLAGS, TOLERANCE, run

COLD_BUILD_SECONDS = 3600


def solves_the_example(binary: Path, folder: Path, expected) -> None:
    run(binary, "example", "steel", "--out", "steel", cwd=folder)
    run(binary, "solve", "steel", *STEEL_FLAGS, "--out", "result", cwd=folder)
    result = json.loads((folder / "result/result.json").read_bytes())
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(expected["objective"], rel=TOLERANCE))
    assert "<svg" in (folder / "result/report.html").read_text()


def test_the_archive(tmp_path, steel_result):
    run("scripts/dist.sh", OAD, tmp_path)
    [archive] = tmp_path.glob("oad-*.tar.gz")
    digest = hashlib.sha256(archive.read_bytes()).hexdigest()
    assert Path(f"{archive}.sha256").read_text().split() == [digest, archive.name]
    run("tar", "-xzf", archive, cwd=tmp_path)
    unpacked = tmp_path / archive.name.removesuffix(".tar.gz")
    solves_the_example(unpacked / "oad", tmp_path, steel_result)

    press_tab = 'COMP_WORDS=(oad solve --attack-b); COMP_CWORD=2; _oad oad --attack-b solve; echo "${COMPREPLY[@]}"'
    assert run("bash", "-c", f". completions/oad.bash; {press_tab}", cwd=unpacked) == "--attack-budget\n"
    for script in ("_oad", "oad.fish"):
        assert "attack-budget" in (unpacked / "completions" / script).read_text()
    assert (unpacked / "docs/tables.md").is_file()


def test_cargo_install_from_git(tmp_path, steel_result):
    # A repository of the tracked files as they stand. Its place and dates are fixed, so that cargo reuses its build.
    source = OAD.parents[1] / "install-source"
    shutil.rmtree(source, ignore_errors=True)
    for name in run("git", "ls-files", "-z").split("\0"):
        if (ROOT / name).is_file():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, source / name)
    details = {"NAME": "test", "EMAIL": "test@example.com", "DATE": "2000-01-01T00:00:00Z"}
    settings = {f"GIT_{role}_{name}": value for role in ("AUTHOR", "COMMITTER") for name, value in details.items()}
    for words in (["init"], ["add", "--all"], ["commit", "--message", "Snapshot"]):
        run("git", *words, cwd=source, GIT_CONFIG_GLOBAL=os.devnull, **settings)

    # The dependencies are in the cache. Optimising our own crates a second time would only take minutes.
    crates = ("oad", "oad-cluster", "oad-network", "oad-proto", "oad-report", "oad-solver")
    quick = [f"--config=profile.release.package.{crate}.opt-level=0" for crate in crates]
    flags = ("--locked", "--git", source.as_uri(), "--root", tmp_path, *quick)
    run("cargo", "install", *flags, "oad", cwd=tmp_path, timeout=COLD_BUILD_SECONDS)
    shutil.rmtree(source)
    solves_the_example(tmp_path / "bin/oad", tmp_path, steel_result)
