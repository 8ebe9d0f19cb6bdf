"""The frame of a web page that needs nothing else."""

from base64 import b64encode
from hashlib import sha256
from html import escape
from importlib.resources import files

from crewtui.text import printable


def escaped(text: object) -> str:
    return escape(printable(str(text)))


def asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def web_page(title: str, body: str, style: str, script: str = "") -> str:
    """Its policy lets it fetch nothing, and run no script but its own."""
    allowed = f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'" if script else "'none'"
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; script-src {allowed}">
<title>{escaped(title)}</title>
<style>{style}</style>
</head>
<body>
{body}
{f"<script>{script}</script>" if script else ""}
</body>
</html>
"""
