"""What happens to files: cut short, bytes lost, doubled or changed, and slips of the hand."""

SLIPS = [*(bytes([byte]) for byte in b"\"',;:\n\t\x00\xff -.+09[]{}#="), b"null", b"99999999999999999999", b"1e999"]
SLIPS += ["²".encode(), "٣".encode(), b"nan", b"\x1b[2J"]


def damaged(data, random):
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(data) + 1)
        end = start + random.choice([0, 1, 1, 2, 7, 40])
        middle = random.choice(
            [b"", data[start:end] * 2, random.choice(SLIPS), random.choice(SLIPS), random.randbytes(2)]
        )
        data = data[:start] if random.random() < 0.1 else data[:start] + middle + data[end:]
    return data
