from collections.abc import Iterable


def table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
