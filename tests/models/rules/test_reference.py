import re
import tomllib

import pytest

from models.rules import Profile
from tests.models.rules.reference import PAGES, page


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_page_is_what_the_rules_say(path):
    assert path.read_text(encoding="utf-8") == page(path), "run: python -m tests.models.rules.reference"


def test_their_examples_are_profiles():
    examples = [example for path in PAGES for example in re.findall(r"(?s)```toml\n(.*?)```", page(path))]
    first, *others = (Profile.from_table(tomllib.loads(example), Profile()) for example in examples)
    assert first.text("pairing.max_legs_in_days") == "3=10, 4=12"
    assert len(others) >= 4 and all(other.values for other in others)
