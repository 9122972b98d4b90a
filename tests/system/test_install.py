"""`cargo install` gives a binary that works away from the checkout."""

import json
import shutil
import tarfile
from pathlib import Path

import pytest
from cases import SAMPLE, SAMPLE_FILE, totals_in_csv
from programs import ROOT, run


@pytest.fixture(scope="module")
def target(tmp_path_factory):
    """A copy of the checkout's debug build, which spares an install the dependencies.

    An install must not use the original. It would overwrite our crate's files and move the binary
    away, while other tests are running them.
    """
    metadata = json.loads(run("cargo", "metadata", "--format-version=1", "--no-deps").stdout)
    original = Path(metadata["target_directory"]) / "debug"
    copy = tmp_path_factory.mktemp("target")
    if original.is_dir():
        # Cargo holds this lock while it builds.
        run("flock", original / ".cargo-lock", "cp", "--archive", original, copy)
    yield copy
    shutil.rmtree(copy)


def install_and_quote(target, directory, *source):
    options = ["--locked", "--debug", "--target-dir", target, "--root", directory]
    run("cargo", "install", *options, *source, cwd=directory)
    shutil.rmtree(directory / "source")
    binary = directory / "bin/spanquote"
    done = run(binary, "quote", "--contest", "-", input=SAMPLE_FILE.read_text(), cwd=directory)
    assert totals_in_csv(done.stdout) == SAMPLE.totals


def test_the_package_installs(target, tmp_path):
    # Installing is the verification.
    run("cargo", "package", "--locked", "--no-verify", "--allow-dirty", "--target-dir", tmp_path)
    [crate] = tmp_path.glob("package/*.crate")
    with tarfile.open(crate) as archive:
        archive.extractall(tmp_path / "source", filter="data")
    # The archive's dates are so old that cargo could take an earlier build for this one.
    for path in (tmp_path / "source").rglob("*"):
        path.touch()
    install_and_quote(target, tmp_path, "--path", tmp_path / "source" / crate.stem)


def test_a_git_url_installs(target, tmp_path):
    source = tmp_path / "source"
    run("git", "init", "--bare", "--initial-branch=main", source)
    run("git", "fetch", "--update-shallow", ROOT, "HEAD:refs/heads/main", cwd=source)
    install_and_quote(target, tmp_path, "--git", source.as_uri())
