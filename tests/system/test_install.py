"""`cargo install` gives a binary that works away from the checkout."""

import json
import shutil
import tarfile

import pytest
from cases import SAMPLE, SAMPLE_FILE, totals_in_csv
from programs import ROOT, run


@pytest.fixture(scope="module")
def metadata():
    return json.loads(run("cargo", "metadata", "--format-version=1", "--no-deps").stdout)


def install_and_quote(metadata, directory, *source):
    # A debug build in the checkout's own target directory reuses the dependencies built there.
    reuse = ["--debug", "--target-dir", metadata["target_directory"]]
    run("cargo", "install", "--locked", "--root", directory, *reuse, *source, cwd=directory)
    shutil.rmtree(directory / "source")
    binary = directory / "bin/spanquote"
    done = run(binary, "quote", "--contest", "-", input=SAMPLE_FILE.read_text(), cwd=directory)
    assert totals_in_csv(done.stdout) == SAMPLE.totals


def test_the_package_installs(metadata, tmp_path):
    # Installing is the verification.
    run("cargo", "package", "--locked", "--no-verify", "--allow-dirty", "--target-dir", tmp_path)
    [crate] = tmp_path.glob("package/*.crate")
    with tarfile.open(crate) as archive:
        archive.extractall(tmp_path / "source", filter="data")
    # The archive's dates are so old that cargo could take an earlier build for this one.
    for path in (tmp_path / "source").rglob("*"):
        path.touch()
    install_and_quote(metadata, tmp_path, "--path", tmp_path / "source" / crate.stem)


def test_a_git_url_installs(metadata, tmp_path):
    source = tmp_path / "source"
    run("git", "init", "--bare", "--initial-branch=main", source)
    run("git", "fetch", "--update-shallow", ROOT, "HEAD:refs/heads/main", cwd=source)
    install_and_quote(metadata, tmp_path, "--git", source.as_uri())
