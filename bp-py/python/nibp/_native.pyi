from nibp._host import Host
from nibp._keywords import Keywords
from nibp._stages import Table

_Reply = tuple[str, list[str]]
_Arrays = tuple[bytes | None, bytes, bytes | None, bytes | None]

__all__ = [
    "VERSION",
    "analyze",
    "calibrate",
    "compare",
    "estimators",
    "keywords_of",
    "scenarios",
    "simulate",
    "validate",
]

VERSION: str

def analyze(
    host: Host, keywords: Keywords, source: str | _Arrays, keeps_stages: bool
) -> tuple[_Reply, list[dict[str, Table]]]: ...
def simulate(host: Host, keywords: Keywords) -> tuple[str, Table]: ...
def compare(host: Host, keywords: Keywords) -> _Reply: ...
def validate(host: Host, keywords: Keywords, index: str | None) -> _Reply: ...
def calibrate(
    host: Host,
    keywords: Keywords,
    index: str | None,
    parameters: list[tuple[str, float, float, float]],
) -> _Reply: ...
def estimators() -> str: ...
def scenarios() -> str: ...
def keywords_of(command: str) -> list[str]: ...
