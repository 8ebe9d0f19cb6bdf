"""What the readers refuse. A large airline's season has about a million legs."""

MEBIBYTE = 2**20
FILE_BYTES = 256 * MEBIBYTE
PROFILE_BYTES = MEBIBYTE
UNPACKED_BYTES = 1024 * MEBIBYTE
SHEET_CELLS = 50_000_000
LEGS = 3_000_000
LEG_MINUTES = 48 * 60
