"""Flags, each of which is also an EQUATOR_* variable, made from the models that define them."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer
from pydantic import BaseModel

_METAVARS = {int: "N", float: "NUMBER", str: "TEXT"}


def flag(name: str, text: str, *short: str, panel: str | None = None, **settings: Any) -> Any:
    variable = "EQUATOR_" + name.partition("/")[0].upper().replace("-", "_")
    settings |= {"envvar": variable, "show_envvar": False, "rich_help_panel": panel}
    return typer.Option(f"--{name}", *short, help=text, **settings)


Json = Annotated[bool, flag("json", "Print JSON in place of words.")]
Quiet = Annotated[bool, flag("quiet", "Show no progress and no notes but warnings.", "-q")]
Url = Annotated[
    str | None, flag("url", "The address of a running service.", panel="Service", metavar="URL")
]
Drawable = Annotated[
    str,
    typer.Argument(help="A job's id, or a saved answer or strategy (.json).", show_default=False),
]
Rows = Annotated[
    int, flag("rows", "How many rows of a long table to print.", panel="Output", min=1, metavar="N")
]
Workbook = Annotated[
    Path | None,
    flag(
        "workbook",
        "An .xlsx file for the summary, the settings, the plan and every outcome.",
        panel="Output",
        metavar="FILE",
    ),
]
ApiKey = Annotated[
    str | None, flag("api-key", "A key, if it asks for one.", panel="Service", metavar="KEY")
]


@dataclass(frozen=True)
class Group:
    """Marks a parameter that stands for one flag for each field of `model`.

    A field's `title` is what its help calls the value or, for a yes or no, the opposite flag.
    """

    model: type[BaseModel]
    panel: str


def spelled(field: str) -> str:
    """A field's flag."""
    return "--" + field.replace("_", "-")


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Spell out a command's groups. Each reaches it as a dict of the flags that were given."""
    parameters, groups = [], {}
    for parameter in inspect.signature(command).parameters.values():
        group = get_args(parameter.annotation)[-1]
        if isinstance(group, Group):
            groups[parameter.name] = group
            parameters += [_parameter(name, group) for name in group.model.model_fields]
        else:
            parameters.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))

    @functools.wraps(command)
    def spelled_out(**given: Any) -> None:
        for name, group in groups.items():
            values = {field: given.pop(field) for field in group.model.model_fields}
            given[name] = {field: value for field, value in values.items() if value is not None}
        command(**given)

    spelled_out.__dict__["__signature__"] = inspect.Signature(parameters)
    spelled_out.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return spelled_out


def _parameter(name: str, group: Group) -> inspect.Parameter:
    field = group.model.model_fields[name]
    plain: Any = field.annotation
    while get_origin(plain) in (Annotated, Union, UnionType):
        plain = next(part for part in get_args(plain) if part is not NoneType)
    word = name.replace("_", "-")
    text = field.description or ""
    if choices := get_origin(plain) is Literal and get_args(plain):
        text += f" One of {', '.join(choices)}."
    if field.default is not None and field.default is not False:
        text += f" Default: {field.default}."
    option = flag(
        f"{word}/--{field.title or f'no-{word}'}" if plain is bool else word,
        text.strip(),
        panel=group.panel,
        metavar="CHOICE" if choices else field.title or _METAVARS.get(plain),
    )
    annotation = Annotated[plain | None, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
