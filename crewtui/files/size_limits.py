"""What the readers refuse. A large airline's season has about a million legs."""

from models.domain.errors import InputError
from models.domain.schedule import MOST_LEGS_TO_SOLVE

MEBIBYTE = 2**20
FILE_BYTES = 256 * MEBIBYTE
PROFILE_BYTES = MEBIBYTE
UNPACKED_BYTES = 1024 * MEBIBYTE
ARCHIVE_MEMBERS = 1_000
SHEET_CELLS = 50_000_000
LEGS = 3_000_000
LEGS_TO_SOLVE = MOST_LEGS_TO_SOLVE
LEG_MINUTES = 48 * 60


def too_many_to_solve(name: str, amount: str) -> InputError:
    cause = f"{amount} legs are more than the limit of {LEGS_TO_SOLVE:,} for solving"
    return InputError(f"{name}: {cause}; choose a part with --dates or --fleet")


def require_solvable(legs: int, name: str) -> None:
    if legs > LEGS_TO_SOLVE:
        raise too_many_to_solve(name, f"{legs:,}")
