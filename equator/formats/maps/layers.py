"""The choice among the layers of one file, folder or archive."""

from collections.abc import Collection

from equator.formats.options import Reading, some


def asked_for(reading: Reading) -> list[str]:
    return [name.strip() for name in (reading.options.layer or "").split(",") if name.strip()]


def chosen_layers(where: str, names: Collection[str], reading: Reading) -> list[str]:
    """Those that the `layer` option names. It leaves alone a file that has none of them."""
    asked = {name.lower() for name in (*asked_for(reading), reading.options.layer or "")}
    reading.layers.update(dict.fromkeys(names))
    chosen = [name for name in names if name and name.lower() in asked]
    if not chosen or reading.role is not None:
        return chosen or list(names)
    if skipped := [name for name in names if name not in chosen]:
        reading.note(where, f"skipped the layers {some(skipped)}, as asked")
    return chosen
