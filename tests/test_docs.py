"""Runs what the README and the manual show.

The fenced blocks of a page share one folder, in order. The words after a block's language say what is done with it:

    console run   each `$ crewtui …` line is run, and the lines under it must be in its output, in order; `...` skips,
                  spacing is ignored, `> file` redirects, and `# exit 2` expects a status other than 0 or 3
    python run    run in an interpreter of its own
    file=NAME     written to that file

Any other `crewtui` line in a shell block must at least parse.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from crewtui.cli import main
from crewtui.cli.arguments import parse

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(.*)\n((?s:.*?))^\1```", re.MULTILINE)


def blocks(page):
    for indent, info, body in BLOCK.findall(page.read_text("utf-8")):
        yield info.split(), re.sub(rf"(?m)^{indent}", "", body)


def run_session(text, capsys):
    for step in re.split(r"(?m)^\$ ", text.replace("\\\n", " "))[1:]:
        line, _, expected = step.partition("\n")
        program, *words = shlex.split(line, comments=True)
        assert program == "crewtui", line
        words, target = (words[:-2], words[-1]) if words[-2:-1] == [">"] else (words, None)
        words += ["--time-limit", "90"] * (words[0] == "explain")  # so that a busy machine gives the same answer
        status, (out, err) = main(words), capsys.readouterr()
        stated = re.search(r"# exit (\d+)", line)
        assert status in ([int(stated[1])] if stated else [0, 3]), f"{line}\n{err}"
        if target:
            Path(target).write_text(out, "utf-8")
        rest = "".join((err + out).split())
        for piece in re.split(r"\.\.\.|\n", expected):
            _, found, rest = rest.partition(wanted) if (wanted := "".join(piece.split())) else ("", True, rest)
            assert found, f"{line}\ndoes not print {piece!r}, but:\n{err}{out}"


def parse_commands(text):
    for line in re.findall(r"(?m)^(?:\$ )?(?:\S*/)?crewtui\b ?(.*)", text.replace("\\\n", " ")):
        words = shlex.split(re.split(r" (?:\||&&?|>|;)(?: |$)", line)[0], comments=True)
        if not {"--help", "--version"} & set(words):
            parse(words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_what_a_page_shows_is_so(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for words, text in blocks(page):
        for name in (word.removeprefix("file=") for word in words if word.startswith("file=")):
            Path(name).write_text(text, "utf-8")
        if words[:2] == ["console", "run"]:
            run_session(text, capsys)
        elif words[:2] == ["python", "run"]:
            done = subprocess.run([sys.executable, "-c", text], capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
        elif words[:1] in (["console"], ["sh"], ["bash"], ["shell"]):
            parse_commands(text)


def test_a_wrong_example_is_noticed(capsys):
    with pytest.raises(AssertionError, match="does not print"):
        run_session("$ crewtui legs paper\n245,MIC\n242,ATH\n", capsys)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", BLOCK.sub("", page.read_text("utf-8")))
    assert [target for target in targets if not (page.parent / target).exists()] == []
