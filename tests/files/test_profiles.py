from random import Random

import pytest

from crewtui.files import profiles
from crewtui.files.profiles import load_profile, save_profile
from models.domain.errors import InputError
from models.evaluate.check import check
from tests.files.damage import damaged
from tests.models.paper import table_1
from tests.models.random_contracts import random_contract


def test_profiles_survive_writing_and_reading(tmp_path):
    for profile in [*map(load_profile, profiles.bundled_names()), *(random_contract(seed)[1] for seed in range(60))]:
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


def written(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.toml").write_text(text, "utf-8")
    return folder / f"{next(iter(files))}.toml"


def test_a_saved_profile_keeps_its_base_from_any_folder(tmp_path):
    path = written(tmp_path, fleet='based_on = "all"\n', all='based_on = "example-air"\n[duty]\nmax_legs = 5\n')
    profile = load_profile(path).with_text("quota.Bergen, crews a day.at_most_on.2027-01-09", "1")
    (tmp_path / "winter").mkdir()
    save_profile(profile, saved := tmp_path / "winter" / "fleet.toml")
    assert saved.read_text().startswith('format = 1\nbased_on = "../all.toml"\n\n[[quota]]\nname = "Bergen, crews')
    assert load_profile(saved) == profile
    assert (profile["duty.max_legs"], profile["pairing.max_night_duties"]) == (5, 3)


def test_a_profile_is_saved_whole_over_its_base_or_when_that_is_gone(tmp_path):
    profile = load_profile(written(tmp_path, top='based_on = "mid.toml"', mid='based_on = "low"', low="bases = 'A'"))
    for name in ("low", "mid"):
        save_profile(profile, tmp_path / f"{name}.toml")
        assert load_profile(tmp_path / f"{name}.toml") == profile.flattened()
    (tmp_path / "mid.toml").unlink()
    save_profile(profile, tmp_path / "top.toml")
    assert load_profile(tmp_path / "top.toml") == profile.flattened()


def test_ones_own_profile_may_be_based_on_the_bundled_one_of_its_name():
    bundled, path = load_profile("example-air"), profiles.own_profile_path("far117")
    path.parent.mkdir(parents=True)
    path.write_text('based_on = "far117"\n[duty]\nmax_legs = 2\n')
    assert (load_profile("far117")["duty.max_legs"], load_profile("far117")["duty.briefing"]) == (2, 45)
    assert load_profile("example-air") == bundled
    save_profile(bundled, profiles.own_profile_path("mine"))
    assert load_profile("mine").values == bundled.values


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a": 'based_on = "b.toml"', "b": 'based_on = "a.toml"'}, r"b\.toml: based_on: .*a\.toml → b\.toml → a\.toml"),
        ({"a": 'based_on = "far17"'}, r"a\.toml: based_on: there is no profile or file far17; did you mean far117"),
        ({"a": "based_on = 3"}, "not a profile's name"),
        ({"a": 'based_on = "b"', "b": "[duty]\nmax_leg = 1"}, r"b\.toml: unknown key"),
        ({f"p{n}": f'based_on = "p{n + 1}"' for n in range(20)}, "16 profiles at most"),
    ],
)
def test_a_bad_base_is_named(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        load_profile(written(tmp_path, **files))


def test_a_mistake_that_only_the_flights_show_names_the_file_that_has_it(tmp_path):
    profile = load_profile(written(tmp_path, a='based_on = "b"', b='crewed = "flet == 1"'))
    with pytest.raises(InputError, match=r"b\.toml: crewed: a leg has no fact flet; did you mean fleet"):
        check([], table_1(), profile)
