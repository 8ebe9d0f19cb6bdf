import re
import tomllib

from models.rules import Profile
from tests.models.rules.reference import PAGE, page


def test_the_page_is_what_the_rules_say():
    assert PAGE.read_text(encoding="utf-8") == page(), "run: python -m tests.models.rules.reference"


def test_its_example_is_a_profile():
    example = re.search(r"```toml\n(.*?)```", page(), re.DOTALL)[1]
    assert Profile.from_table(tomllib.loads(example)).text("pairing.max_legs_in_days") == "3=10, 4=12"
