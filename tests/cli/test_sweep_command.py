import json

import pytest

from crewtui.cli import main

PAPER = ["sweep", "paper", "--profile", "paper"]


def test_the_papers_sweep_gives_930_and_880_and_resumes(capsys, tmp_path, monkeypatch):
    (tmp_path / "models.py").write_text("raise SystemExit('someone else')")
    monkeypatch.chdir(tmp_path)
    assert main([*PAPER, "--vary", "plan.max_pairings=1,2", "--json", "--jobs", "1"]) == 0
    entries = json.loads(capsys.readouterr().out)
    assert [(entry["settings"], entry["plan"]["objective"]) for entry in entries] == [
        ({"plan.max_pairings": "1"}, 930),
        ({"plan.max_pairings": "2"}, 880),
    ]
    assert main([*PAPER, "--vary", "plan.max_pairings=0,1", "--output", "what-if.csv"]) == 3
    assert "Took 2 scenarios from an earlier run" in capsys.readouterr().err
    assert len((tmp_path / "what-if.csv").read_text().splitlines()) == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "--vary"),
        (["--vary", "duty.max_legs=many"], "--vary: duty.max_legs: 'many' is not a whole number"),
        (["--vary", "duty.max_legs=3", "--jobs", "0"], "--jobs"),
        (["--vary", "duty.max_legs=3", "--output", "a.pdf"], "the ending picks the format"),
    ],
)
def test_bad_usage_is_one_message(capsys, options, message):
    assert main([*PAPER, "--quiet", *options]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_ctrl_c_shows_what_there_is(capsys, monkeypatch):
    def interrupted(sweep, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("crewtui.cli.sweep_command.run_sweep", interrupted)
    assert main([*PAPER, "--vary", "plan.max_pairings=1"]) == 3
    out, err = capsys.readouterr()
    assert (out.count("waiting"), "the same command goes on" in err) == (2, True)


def test_each_export_names_what_it_is_for(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spring.csv").write_text("id,from,to,departure,duration\nA,ATH,ATH,2026-03-02 07:00,60\n")
    files = [tmp_path / f"what-if.{ending}" for ending in ("csv", "txt", "html", "json")]
    outputs = [f"--output={file}" for file in files]
    main(["sweep", "spring.csv", "--profile", "easa", "--vary", "duty.max_legs=6", *outputs])
    for file in files:
        assert all(text in file.read_text() for text in ("spring.csv", "2026-03-02", "easa")), file.name
