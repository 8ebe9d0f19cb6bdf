from random import Random

import pytest

from crewtui.files import profiles
from crewtui.files.profiles import load_profile, save_profile
from models.domain.errors import InputError
from tests.files.damage import damaged
from tests.models.random_cases import random_case


def test_profiles_survive_writing_and_reading(tmp_path):
    for profile in [*map(load_profile, profiles.bundled_names()), *(random_case(seed)[1] for seed in range(60))]:
        save_profile(profile, tmp_path / "rules.toml")
        assert load_profile(tmp_path / "rules.toml") == profile


def test_a_damaged_profile_gives_rules_or_a_message_that_names_it(tmp_path):
    sources = [profiles.profile_path(name).read_bytes() for name in profiles.bundled_names()]
    refusals = []
    for seed in range(400):
        (tmp_path / "rules.toml").write_bytes(damaged(sources[seed % len(sources)], Random(seed)))
        try:
            load_profile(tmp_path / "rules.toml")
        except InputError as error:
            refusals.append(str(error))
    assert len(refusals) > 100
    assert all("rules.toml" in message for message in refusals)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_profile_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "rules.toml").write_bytes('# Règles\r\n[duty]\r\nmax_flying = "8:00"\r\n'.encode(encoding))
    assert load_profile(tmp_path / "rules.toml")["duty.max_flying"] == 480


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("max_leg = 4", "did you mean duty.max_legs"),
        ("max_flying = 8:00", 'put the time in quotes: "8:00"'),
        ("max_flying = “8:00”", "straight quotes"),
        ("max_legs = 4,5", "decimal point"),
    ],
)
def test_slips_get_advice(tmp_path, line, advice):
    (tmp_path / "rules.toml").write_text(f"[duty]\n{line}\n", "utf-8")
    with pytest.raises(InputError, match=advice):
        load_profile(tmp_path / "rules.toml")


def test_the_users_own_profiles_open_by_name():
    mine = load_profile("paper").with_text("duty.max_legs", "3")
    save_profile(mine, profiles.own_profile_path("winter"))
    assert (profiles.own_names(), load_profile("winter")) == (["winter"], mine)
    with pytest.raises(InputError, match="did you mean winter"):
        load_profile("wintr")
    with pytest.raises(InputError, match="cannot name a profile"):
        profiles.own_profile_path("../winter")


def test_a_hash_in_a_string_is_no_comment(tmp_path):
    (tmp_path / "rules.toml").write_text('bases = ["A#1"]\n')
    assert not profiles.has_comments(tmp_path / "rules.toml")
    assert profiles.has_comments(profiles.profile_path("paper"))
