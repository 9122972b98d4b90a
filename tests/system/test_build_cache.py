"""The Dockerfile's build command, on a cache that another checkout has used."""

import os
import re

from programs import ROOT, run

MANIFEST = '[package]\nname = "spanquote"\nversion = "0.1.0"\nedition = "2024"\n'
LAST_YEAR = 1_700_000_000


def test_an_older_checkout_does_not_get_a_newer_ones_binary(tmp_path):
    dockerfile = (ROOT / "deploy/Dockerfile").read_text().replace("\\\n", "")
    [command] = re.findall(r"(?m)^RUN(?: +--mount=\S+)* +(.*)", dockerfile)
    (tmp_path / "src").mkdir()
    (tmp_path / "Cargo.toml").write_text(MANIFEST)
    main = tmp_path / "src/main.rs"

    for checkout in ("newer", "older"):
        main.write_text(f'fn main() {{ print!("{checkout}") }}')
        # COPY keeps a file's time, which is before that of the last build.
        os.utime(main, (LAST_YEAR, LAST_YEAR))
        run("cargo", "generate-lockfile", "--offline", cwd=tmp_path)
        run("sh", "-ec", command, cwd=tmp_path)
        binary = tmp_path / "rootfs/usr/local/bin/spanquote"
        assert run(binary).stdout == checkout
        binary.unlink()
