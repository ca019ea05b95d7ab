import subprocess
from pathlib import Path

import pytest


def test_paths_lead_to_the_shipped_files(lhrs):
    assert "quantum:" in Path(lhrs("path", "makefile", "--plain").output.strip()).read_text()
    assert Path(lhrs("path", "scripts").output.strip(), "lhrs.ys").is_file()


@pytest.mark.parametrize("name", ["plain", "my tools (x86)", "it's #1; $HOME: é", "v[1] *"])
def test_make_includes_the_printed_path(lhrs, tmp_path, monkeypatch, name):
    for folder in (name, "v1 other"):
        (tmp_path / folder / "flow").mkdir(parents=True)
        (tmp_path / folder / "flow/quantum.mk").write_text(f"found:;@echo {folder == name}\n")
    monkeypatch.setattr("lhrs._paths._PACKAGE", tmp_path / name)
    Path("printed").write_text(lhrs("path", "makefile").output)
    Path("Makefile").write_text("include $(shell cat printed)\n")
    assert subprocess.run(["make", "--no-print-directory"], capture_output=True, text=True).stdout == "True\n"
    assert lhrs("path", "makefile", "--plain").output == f"{tmp_path / name}/flow/quantum.mk\n"
